import { idText } from '../can/hex';
import { pgnOf } from '../can/j1939';
import { judgeLoad, predictBitsPerSecond, predictLoadPercent } from '../catalog/bus-load';
import { isDecoded, type Bus, type Catalog, type Message, type Signal } from '../catalog/model';
import { templateText } from '../catalog/template';
import { bitMask, bytesNeeded } from '../codec/bit-runs';
import { formatRange } from '../codec/format-value';
import { plural } from '../text/plural';
import { toPhysicalCode } from './firmware';
import { oneLine, textOf, type Lines } from './lines';
import { GENERATED_MARK, type Target } from './target';

const MOST_DRAWN_BYTES = 64;
const MOST_DRAWN_PAGES = 8;
const ORDERS = { little: 'little-endian', big: 'big-endian', swapped: 'bytes swapped' };

/** Stays text in a table, a heading or a paragraph. An underscore inside a word is no markup. */
function plain(text: string): string {
  return oneLine(text)
    .replace(/[\\`*[\]|#~$!]|(?<![a-z\d])_|_(?![a-z\d])|^[-+=](?=[-= ]|$)|(?<=^\d+)[.)](?= |$)/gi, '\\$&')
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;' })[character] ?? '&gt;');
}

/** Columns with nothing in them are left out. */
function table(headings: readonly string[], rows: readonly (readonly (string | number)[])[]): Lines {
  const used = [...headings.keys()].filter((column) => rows.some((row) => row[column] !== ''));
  const line = (cells: readonly (string | number)[]): string =>
    `| ${used.map((column) => plain(String(cells[column]))).join(' | ')} |`;
  return rows.length > 0 && ['', line(headings), `|${' --- |'.repeat(used.length)}`, rows.map(line), ''];
}

const periodText = ({ periodMs }: Message): string => (periodMs ? `${periodMs} ms` : '');

function pageText({ signals }: Message, { presentWhen }: Signal): string {
  if (!presentWhen) return '';
  return `${signals[presentWhen.multiplexer]!.name} is ${presentWhen.ranges.map(([from, to]) => (from === to ? from : `${from} to ${to}`)).join(', ')}`;
}

/** Each bit shows the number of its signal. */
function drawing(message: Message, drawn: readonly Signal[]): Lines {
  const masks = drawn
    .filter(isDecoded)
    .map((signal) => ({ number: message.signals.indexOf(signal) + 1, mask: bitMask(signal) }));
  const bytes = Math.min(MOST_DRAWN_BYTES, Math.max(message.length, ...drawn.map(bytesNeeded)));
  const bits = [7, 6, 5, 4, 3, 2, 1, 0];
  const row = (label: string, cells: readonly (string | number)[]): string =>
    label.padEnd(7) + cells.map((cell) => String(cell).padStart(5)).join('');
  const owner = (bit: number): string | number => {
    const [first, second] = masks.filter(({ mask }) => (mask >> BigInt(bit)) & 1n);
    return second ? '!' : (first?.number ?? '.');
  };
  const rows = Array.from({ length: bytes }, (_, byte) =>
    row(
      `byte ${byte}`,
      bits.map((bit) => owner(8 * byte + bit)),
    ),
  );
  return bytes > 0 && ['', '```text', row('bit', bits), rows, '```', ''];
}

function drawings(message: Message): Lines {
  const { signals } = message;
  const pages = [...new Set(signals.map((signal) => pageText(message, signal)))].filter(Boolean);
  if (pages.length === 0) return drawing(message, signals);
  const drawn = pages.slice(0, MOST_DRAWN_PAGES).map((page) => {
    const own = signals.filter((signal) => pageText(message, signal) === page);
    for (let outer = own[0]!.presentWhen; outer; outer = signals[outer.multiplexer]!.presentWhen)
      own.push(signals[outer.multiplexer]!);
    return [
      '',
      `When ${plain(page)}:`,
      drawing(
        message,
        signals.filter((signal) => !signal.presentWhen || own.includes(signal)),
      ),
    ];
  });
  return [
    drawn,
    pages.length > MOST_DRAWN_PAGES && `The table has ${plural(pages.length - MOST_DRAWN_PAGES, 'more page')}.`,
  ];
}

function signalRow(message: Message, signal: Signal, index: number): (string | number)[] {
  const { name, startBit, length, byteOrder, type, role, unit, labels = [], defaultValue, spn } = signal;
  const channels = message.channels.filter(({ signals }) => signals.includes(index));
  const notes = [
    ...channels
      .flatMap((channel) => [templateText(channel.name), channel.summary, channel.notes])
      .filter((text) => text !== name),
    labels.map(({ raw, text }) => `${raw} = ${text}`).join(', '),
    defaultValue !== undefined && `default ${defaultValue}`,
    spn && `SPN ${spn}`,
    role === 'reserved' && 'sent as zeros',
  ];
  const formula = toPhysicalCode(signal, 'raw').replace(/\.0\b/g, '').replace('*', '×').replace('/', '÷');
  const range = type === 'float' && !signal.range ? '' : formatRange({ ...signal, unit: '' });
  const kind = length > 8 || bytesNeeded(signal) > (startBit >> 3) + 1 ? `${type}, ${ORDERS[byteOrder]}` : type;
  return [
    index + 1,
    name,
    startBit,
    length,
    kind,
    formula === 'raw' ? '' : formula,
    unit,
    range,
    pageText(message, signal),
    [...new Set(notes)].filter(Boolean).join('; '),
  ];
}

function messageSection(message: Message): Lines {
  const { name, id, length, fd, periodMs, priority, sendType, command, senders, receivers, description, signals } =
    message;
  const facts = [
    `${plural(length, 'byte')}${fd ? ', FD' : ''}`,
    message.alsoMatches === 'pgn' && `PGN ${pgnOf(id)}`,
    periodMs && `every ${periodText(message)}`,
    priority !== undefined && `priority ${priority}`,
    sendType,
    command && `${command.mode} command ${command.key}`,
    senders.length > 0 && `from ${senders.join(', ')}`,
    receivers.length > 0 && `to ${receivers.join(', ')}`,
  ];
  const rows = signals.flatMap((signal, index) => (isDecoded(signal) ? [signalRow(message, signal, index)] : []));
  return [
    [
      '',
      `### ${idText(message)} ${plain(name)}`,
      '',
      description && plain(description),
      '',
      plain(facts.filter(Boolean).join(' · ')),
    ],
    drawings(message),
    table(['No.', 'Signal', 'Start bit', 'Bits', 'Type', 'Value', 'Unit', 'Range', 'When', 'Notes'], rows),
  ];
}

function loadText(catalog: Catalog, bus: Bus): string {
  const percent = predictLoadPercent(catalog, bus);
  return percent === null
    ? `${(predictBitsPerSecond(catalog, bus) / 1000).toFixed(1)} kbit/s`
    : `${percent.toFixed(2)} % (${judgeLoad(percent)})`;
}

export const toMarkdown: Target = (catalog) => {
  const { buses, nodes, faults } = catalog;
  const messagesOn = (bus: Bus): Message[] =>
    catalog.messages.filter((message) => message.bus === bus.name).sort((a, b) => a.id - b.id);
  const content = textOf([
    ['# CAN bus reference', '', GENERATED_MARK],
    table(
      ['Bus', 'Bit rate', 'Messages', 'Predicted load'],
      buses.map((bus) => [
        bus.name,
        bus.bitrate ? `${bus.bitrate / 1000} kbit/s` : '',
        messagesOn(bus).length,
        loadText(catalog, bus),
      ]),
    ),
    'Bit n is bit n % 8 of byte n / 8. A start bit is the lowest of a little-endian signal, and the highest of a big-endian',
    'one. In a drawing each bit shows the number of its signal, a dot if it is unused, or ! if it has several.',
    buses.map((bus) => [
      ['', `## ${plain(bus.name)}`, '', bus.description && plain(bus.description)],
      table(
        ['ID', 'Message', 'Bytes', 'Period', 'Sender'],
        messagesOn(bus).map((message) => [
          idText(message),
          message.name,
          message.length,
          periodText(message),
          message.senders.join(', '),
        ]),
      ),
      messagesOn(bus).map(messageSection),
    ]),
    nodes.length > 0 && [
      '',
      '## Nodes',
      table(
        ['Node', 'Buses', 'Notes'],
        nodes.map((node) => [node.name, node.buses.join(', '), node.description ?? '']),
      ),
    ],
    faults.length > 0 && ['', '## Faults'],
    table(
      ['No.', 'Fault', 'Node', 'Priority', 'Healthy from', 'Healthy below', 'Latches after', 'Clears after', 'Text'],
      faults.map(({ id, name, node, priority, min, max, latchMs, unlatchMs, text }) => [
        id,
        name,
        node,
        priority,
        min,
        max,
        `${latchMs} ms`,
        `${unlatchMs} ms`,
        text,
      ]),
    ),
  ]);
  return [{ path: 'can-reference.md', content }];
};
