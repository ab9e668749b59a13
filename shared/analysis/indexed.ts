import type { Catalog, Channel, Message } from '../catalog/model';
import { templateText } from '../catalog/template';
import { isPaged } from '../series/series-decoder';
import type { Indexed } from '../workspace/workspace';
import { isVoltage } from './find-families';

export function channelWithPath({ channels }: Message, id: string): Channel | undefined {
  return channels.find(({ path }) => path.length === 1 && path[0] === id);
}

function cellChannel(message: Message, { series, by }: Indexed): Channel[] {
  const channel = channelWithPath(message, series);
  const indexes = by.map((name) => message.signals.findIndex((signal) => signal.name === name));
  if (!channel || indexes.includes(-1)) return [];
  const levels = indexes.flatMap((index) => ['/', index]);
  return [{ ...channel, name: [...channel.name, ...levels], path: [...channel.path, ...levels] }];
}

/** Gives each cell of a message with index signals a series of its own, such as `cell_telemetry/voltage/2/14`. */
export function withCells(catalog: Catalog, indexed: readonly Indexed[]): Catalog {
  if (indexed.length === 0) return catalog;
  const messages = catalog.messages.map((message) => {
    const cells = indexed.flatMap((entry) => cellChannel(message, entry));
    return cells.length > 0 ? { ...message, channels: [...message.channels, ...cells] } : message;
  });
  return { ...catalog, messages };
}

const INDEX_NAME = /(?:num(?:ber)?|idx|index|(?:^|_)(?:id|no|nr))$|^(?:module|segment|cell|chip)$/i;

/** The signals that could say which cell a message's values are of. */
export function indexCandidates({ signals }: Message): string[] {
  return signals.flatMap(({ name, type, role, unit, factor, divisor }) =>
    type === 'unsigned' && role === 'value' && !unit && factor === divisor ? name : [],
  );
}

/** Going by their names. */
export function likelyIndexes(message: Message): string[] {
  return indexCandidates(message)
    .filter((name) => INDEX_NAME.test(name))
    .slice(0, 2);
}

/** The measurements whose messages seem to carry their own indexes. Voltages come first. */
export function likelyIndexed({ messages }: Catalog): Indexed[] {
  const found = messages.flatMap((message) => {
    const by = likelyIndexes(message);
    if (by.length === 0 || isPaged(message)) return [];
    return message.channels.flatMap(({ path, unit, signals }) =>
      unit && signals.length === 1 ? { series: templateText(path), by, rank: isVoltage('', unit) ? 0 : 1 } : [],
    );
  });
  return found.sort((a, b) => a.rank - b.rank).map(({ series, by }) => ({ series, by }));
}

export function familyOfCells({ series, by }: Indexed): string {
  return series + '/#'.repeat(by.length);
}
