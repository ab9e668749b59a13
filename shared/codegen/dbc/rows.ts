import type { Message, MultiplexCondition, Signal } from '../../catalog/model';
import { fillTemplate, indexSignals, templateText } from '../../catalog/template';
import { ratioOf, toPhysical } from '../../codec/scaling';
import { keptSignals, overlapping } from '../prune';
import { subjectOf, type Losses } from '../target';

const WIDEST_INDEX_BITS = 8;
const MOST_ROWS = 4096;

/** One `SG_`. */
export interface Row {
  readonly signal: Signal;
  readonly name: string;
  readonly comment: string;
  readonly page?: { readonly selector: Signal; readonly ranges: MultiplexCondition['ranges'] };
}

function commentOf({ channels }: Message, signal: Signal, index: number, fill = templateText): string {
  const texts = channels
    .filter(({ signals }) => signals.includes(index))
    .flatMap(({ name, signals, summary, notes }) => {
      const topic = fill(name) + (signals.length > 1 ? `[${signals.indexOf(index)}]` : '');
      return [topic !== signal.name && topic, summary, notes];
    });
  return [...new Set(texts)].filter(Boolean).join('\n');
}

/** The signal whose every value can have a page: the only one in the message's topics, and narrow. */
function pageIndexOf({ channels, signals }: Message, kept: readonly number[]): number | undefined {
  const [index, ...others] = new Set(channels.flatMap(({ name }) => indexSignals(name)));
  if (index === undefined || others.length > 0 || !kept.includes(index)) return undefined;
  const { type, length } = signals[index]!;
  return type === 'unsigned' && length <= WIDEST_INDEX_BITS && kept.length << length <= MOST_ROWS ? index : undefined;
}

export function rowsOf(message: Message, losses: Losses): Row[] {
  const { signals, channels } = message;
  const kept = keptSignals(message, losses, (signal, earlier) => {
    if (signal.byteOrder === 'swapped') return 'its bytes are swapped, and it does not start on one';
    const other = overlapping(message, signal, earlier);
    return other && `it shares bits with ${other.name}`;
  });
  const pageIndex = pageIndexOf(message, kept);

  return kept.flatMap((index): Row | Row[] => {
    const signal = signals[index]!;
    const { name, presentWhen } = signal;
    const users = channels.filter((channel) => channel.signals.includes(index));
    const filled = users.filter((channel) => indexSignals(channel.name).length > 0);
    if (users.some(({ unit }) => unit !== signal.unit))
      losses.add(subjectOf(message, signal), `of its fields' units only "${signal.unit}" is kept`);

    if (pageIndex !== undefined && index !== pageIndex && filled.length > 0 && filled.length === users.length) {
      const selector = signals[pageIndex]!;
      return Array.from({ length: 2 ** selector.length }, (_, raw) => {
        const value = toPhysical(ratioOf(selector), raw);
        const comment = commentOf(message, signal, index, (topic) => fillTemplate(topic, () => value));
        return { signal, name: `${name}_${value}`, comment, page: { selector, ranges: [[raw, raw]] } };
      });
    }
    for (const { name: topic } of filled) {
      losses.add(
        subjectOf(message, signal),
        `${templateText(topic)} is one signal for all its indices, since pages would not be exact`,
      );
    }
    const page = presentWhen && { selector: signals[presentWhen.multiplexer]!, ranges: presentWhen.ranges };
    return { signal, name, comment: commentOf(message, signal, index), page };
  });
}
