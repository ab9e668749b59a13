import { MAX_CLASSIC_LENGTH } from '../../can/frame';
import { hex, idText } from '../../can/hex';
import type { Catalog, Channel, Message } from '../../catalog/model';
import { indexSignals } from '../../catalog/template';
import { fitsOneFrame } from '../../codec/encode';
import { formatJson } from '../../dialects/tree/format-json';
import { textOf } from '../lines';
import { FileNames } from '../names';
import { messagesOf } from '../prune';
import { GENERATED_MARK, subjectOf, type GeneratedFile, type Losses, type Target } from '../target';
import { isNative, pointsOf } from './points';

const DIGITS = ['Zero', 'One', 'Two', 'Three', 'Four', 'Five', 'Six', 'Seven', 'Eight', 'Nine'];

function descOf(message: Message, losses: Losses): string {
  // That is what a message without a name goes by.
  if (message.name === idText(message)) return '';
  const desc = message.name.replace(/\d/g, (digit) => DIGITS[Number(digit)]!).replace(/[^\p{L}\p{M}\s_]/gu, '_');
  if (desc !== message.name) losses.add(subjectOf(message), `"desc" holds only letters, so it is called ${desc}`);
  return desc;
}

function toField(message: Message, channel: Channel, numbers: ReadonlyMap<number, number>, losses: Losses): object[] {
  const { path, unit, signals, summary, notes } = channel;
  if (![...signals, ...indexSignals(path)].every((index) => numbers.has(index))) return [];
  const parts = path.map((part) => {
    if (typeof part === 'number') return `{${numbers.get(part)}}`;
    const plain = part.replace(/\{(\d+)\}/g, '($1)');
    if (plain !== part) losses.add(subjectOf(message), `Odyssey would fill ${part} in, so it becomes ${plain}`);
    return plain;
  });
  return [
    { name: parts.join(''), unit, values: signals.map((index) => numbers.get(index)), doc: summary, desc: notes },
  ];
}

function toEntry(message: Message, losses: Losses): object {
  const { id, extended, fd, length, periodMs, command, channels, signals } = message;
  const subject = subjectOf(message);
  const { points, numbers } = pointsOf(message, losses);
  losses.addKinds(subject, {
    'its being FD': fd && length <= MAX_CLASSIC_LENGTH,
    'its bit-rate switch': message.bitRateSwitch ?? false,
    'its matching by PGN': message.alsoMatches === 'pgn',
  });
  if (message.isPartlyKnown) losses.add(subject, 'it is partly known, and its other bits become padding');
  if (message.isIncomplete) losses.add(subject, 'a signal whose statement was bad becomes padding');
  signals.forEach((signal, index) => {
    const isAnonymous = /^point\d+$/.test(signal.name) || channels.some((channel) => channel.signals.includes(index));
    if (signal.role === 'padding' && !isAnonymous) losses.add(subjectOf(message, signal), 'padding has no name');
  });
  return {
    id: `0x${hex(id, 1)}`,
    desc: descOf(message, losses),
    key: command?.key,
    bidir_mode: command?.mode === 'oneshot' ? command.mode : undefined,
    is_ext: extended || undefined,
    clients: message.extraMqttPorts,
    points,
    fields: channels.flatMap((channel) => toField(message, channel, numbers, losses)),
    sim_freq: periodMs ?? undefined,
  };
}

function expressible(catalog: Catalog, bus: string, losses: Losses): Message[] {
  const byId = new Map<number, Message>();
  for (const message of messagesOf(catalog, bus, losses)) {
    if (!fitsOneFrame(message)) losses.add(subjectOf(message), 'left out, since no frame holds it');
    else if (byId.has(message.id))
      losses.add(subjectOf(message), 'left out, since Odyssey cannot tell it from the standard ID of its number');
    else byId.set(message.id, message);
  }
  return [...byId.values()];
}

/** Odyssey has a file for each board. */
function boardOf(message: Message): string {
  const file = message.position.file
    .split(/[/\\]/)
    .at(-1)!
    .replace(/\.\w+$/, '');
  return isNative(message) ? file : (message.senders[0] ?? message.bus);
}

function busFiles(messages: readonly Message[], folder: string, losses: Losses): GeneratedFile[] {
  const names = new FileNames();
  return [...new Set(messages.map(boardOf))].sort().map((board) => {
    const entries = messages.filter((message) => boardOf(message) === board).map((message) => toEntry(message, losses));
    return { path: `${folder}${names.claim(board, 'board')}.json`, content: formatJson(JSON.stringify(entries)) };
  });
}

export const toOdyssey: Target = (catalog, losses) => {
  const { buses, messages, nodes, faults } = catalog;
  const folders = new FileNames();
  const files = buses.flatMap(({ name }) =>
    busFiles(expressible(catalog, name, losses), buses.length > 1 ? `${folders.claim(name, 'bus')}/` : '', losses),
  );
  if (buses.length > 1) losses.add('the car', 'Odyssey describes one bus, so each has a folder of its own');
  const foreign = messages.filter((message) => !isNative(message));
  losses.addKinds('the car', {
    'bit rates': buses.some(({ bitrate }) => bitrate),
    'nodes, senders and receivers': nodes.length > 0,
    'descriptions of buses and messages': [...buses, ...messages].some(({ description }) => description),
    'priorities and send types': messages.some(({ priority, sendType }) => priority !== undefined || sendType),
    'the C types of raw values': foreign.some(({ signals }) => signals.some(({ cType }) => cType)),
    SPNs: foreign.some(({ signals }) => signals.some(({ spn }) => spn)),
    "faults' limits and times": faults.length > 0,
    'telling standard from extended frames when decoding': foreign.length > 0,
  });
  // JSON has no comments, and an entry without an ID would upset other readers.
  return [...files, { path: 'GENERATED.txt', content: textOf([GENERATED_MARK, '', files.map(({ path }) => path)]) }];
};
