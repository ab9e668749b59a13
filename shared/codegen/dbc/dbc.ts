import { isJ1939, type Bus, type Catalog, type Message, type Signal } from '../../catalog/model';
import { rawIfItFits } from '../../codec/input-value';
import { physicalRange, rawRange } from '../../codec/scaling';
import { EXTENDED_FLAG, NO_NODE } from '../../dialects/dbc/database';
import { initialRaw, timingOf } from '../firmware';
import { linesOf } from '../lines';
import { FileNames } from '../names';
import { messagesOf } from '../prune';
import { GENERATED_MARK, subjectOf, type Losses, type Target } from '../target';
import { rowsOf, type Row } from './rows';
import { FRAME_FORMATS, Sections } from './sections';
import { quoted, symbolsFor, toWindows1252, type DbcSymbol } from './symbols';

function rangeText(signal: Signal): string {
  if (!signal.range) return '0|0';
  const held = physicalRange(signal).map((end) => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(end))));
  return signal.range.map((end, place) => (Number.isFinite(end) ? end : held[place])).join('|');
}

function frameFormat({ extended, fd, alsoMatches }: Message): string {
  return alsoMatches === 'pgn' && !fd ? 'J1939PG' : `${extended ? 'Extended' : 'Standard'}CAN${fd ? '_FD' : ''}`;
}

class BusWriter {
  private readonly sections = new Sections();
  private readonly nodes: Map<string, DbcSymbol>;
  private readonly messages: Message[];
  private readonly hasDefaults: boolean;

  constructor(
    private readonly catalog: Catalog,
    private readonly bus: Bus,
    private readonly losses: Losses,
  ) {
    const names = catalog.nodes.filter(({ buses }) => buses.includes(bus.name)).map(({ name }) => name);
    const symbols = symbolsFor(
      names.map((name) => [name, name]),
      losses,
      2,
    );
    this.nodes = new Map(names.map((name, place) => [name, symbols[place]!]));
    this.messages = messagesOf(catalog, bus.name, losses);
    this.hasDefaults = this.messages.some(({ signals }) =>
      signals.some(({ defaultValue }) => defaultValue !== undefined),
    );
  }

  text(): string {
    const { sections, bus, losses, messages } = this;
    const description = bus.description?.replace(GENERATED_MARK, '').trim();
    this.comment('', [GENERATED_MARK, description].filter(Boolean).join('\n'), bus.name);
    sections.set('DBName', '', quoted(bus.name, bus.name, losses));
    sections.set('BusType', '', messages.some(({ fd }) => fd) ? '"CAN FD"' : '"CAN"');
    if (bus.bitrate) sections.set('Baudrate', '', Math.round(bus.bitrate));
    if (this.hasDefaults) sections.declare('GenSigStartValue');
    for (const { name, description } of this.catalog.nodes) {
      const symbol = this.nodes.get(name);
      if (symbol) this.comment(`BU_ ${symbol.short}`, description, name);
      if (symbol?.long) sections.set('SystemNodeLongSymbol', `BU_ ${symbol.short}`, `"${symbol.long}"`);
    }
    const symbols = symbolsFor(
      messages.map((message) => [subjectOf(message), message.name]),
      losses,
    );
    messages.forEach((message, place) => this.addMessage(message, symbols[place]!));
    const lines = linesOf(sections.lines([...this.nodes.values()].map(({ short }) => short)));
    return `${lines
      .filter((line, place) => line || lines[place - 1])
      .join('\n')
      .trimEnd()}\n`.replaceAll('\n', '\r\n');
  }

  private comment(target: string, text: string | undefined, subject: string): void {
    if (text)
      this.sections.comments.push(
        `CM_ ${target && `${target} `}${quoted(text, subject, this.losses, { isComment: true })};`,
      );
  }

  private nodeList(names: readonly string[]): string {
    return names.flatMap((name) => this.nodes.get(name)?.short ?? []).join(',') || NO_NODE;
  }

  private addMessage(message: Message, symbol: DbcSymbol): void {
    const { sections, losses } = this;
    const { id, extended, fd, length, senders, command, sendType } = message;
    const [number, subject] = [extended ? EXTENDED_FLAG + id : id, subjectOf(message)];
    const target = `BO_ ${number}`;
    sections.messages.push('', `${target} ${symbol.short}: ${length} ${this.nodeList(senders.slice(0, 1))}`);
    if (senders.length > 1) sections.senders.push(`BO_TX_BU_ ${number} : ${this.nodeList(senders)};`);
    this.comment(target, message.description, subject);
    const { period } = timingOf(message, losses);
    if (symbol.long) sections.set('SystemMessageLongSymbol', target, `"${symbol.long}"`);
    if (period > 0) sections.set('GenMsgCycleTime', target, period);
    if (sendType) sections.set('GenMsgSendType', target, quoted(sendType, subject, losses));
    if (message.isPartlyKnown) sections.set('PitwallPartlyKnown', target, 1);
    if (fd || extended) sections.set('VFrameFormat', target, FRAME_FORMATS.indexOf(frameFormat(message)));
    if (fd) sections.set('CANFD_BRS', target, Number(message.bitRateSwitch ?? false));
    if (fd && message.alsoMatches === 'pgn') losses.add(subject, 'as an FD message it no longer matches by PGN');
    if (command) losses.add(subject, `there is no place for its command key ${command.key}, or its mode`);
    if (message.isIncomplete) losses.add(subject, 'it lacks a signal whose statement was bad');
    for (const padding of message.signals.filter(({ role, defaultValue }) => role === 'padding' && defaultValue)) {
      losses.add(subjectOf(message, padding), 'there is no place for the default of padding');
    }
    this.addSignals(message, number);
  }

  private addSignals(message: Message, number: number): void {
    const rows = rowsOf(message, this.losses);
    const symbols = symbolsFor(
      rows.map(({ signal, name }) => [subjectOf(message, signal), name]),
      this.losses,
    );
    const selectors = new Set(rows.flatMap(({ page }) => page?.selector ?? []));
    const isExtended =
      selectors.size > 1 ||
      rows.some(({ page }) => page && (page.ranges.length > 1 || page.ranges[0]![0] !== page.ranges[0]![1]));
    rows.forEach((row, place) => {
      const { signal, page } = row;
      const marker = `${page ? `m${page.ranges[0]![0]}` : ''}${selectors.has(signal) ? 'M' : ''}`;
      this.addSignal(
        message,
        row,
        `${number} ${symbols[place]!.short}`,
        `${symbols[place]!.short}${marker && ` ${marker}`}`,
      );
      const { short, long } = symbols[place]!;
      if (long) this.sections.set('SystemSignalLongSymbol', `SG_ ${number} ${short}`, `"${long}"`);
      if (!page || !isExtended) return;
      const selector = symbols[rows.findIndex((other) => other.signal === page.selector)]!.short;
      this.sections.selections.push(
        `SG_MUL_VAL_ ${number} ${short} ${selector} ${page.ranges.map((range) => range.join('-')).join(', ')};`,
      );
    });
  }

  /** `reference` is the message's number and the signal's name. */
  private addSignal(message: Message, { signal, comment }: Row, reference: string, heading: string): void {
    const { sections, losses } = this;
    const { startBit, length, byteOrder, type, factor, divisor, offset, defaultValue, spn } = signal;
    const subject = subjectOf(message, signal);
    const layout = `${startBit}|${length}@${byteOrder === 'little' ? 1 : 0}${type === 'unsigned' ? '+' : '-'}`;
    const scaling = `(${factor / divisor},${offset}) [${rangeText(signal)}] ${quoted(signal.unit, subject, losses)}`;
    sections.messages.push(
      ` SG_ ${heading} : ${layout} ${scaling} ${this.nodeList(signal.receivers ?? message.receivers)}`,
    );
    this.comment(`SG_ ${reference}`, comment, subject);
    if (type === 'float') sections.valueTypes.push(`SIG_VALTYPE_ ${reference} : ${length / 32};`);
    if (spn) sections.set('SPN', `SG_ ${reference}`, spn);
    const hasDefault = defaultValue !== undefined && rawIfItFits(signal, defaultValue) !== undefined;
    // Other tools would start a signal without a default at the file's raw 0, which need not read as 0.
    const needsZero = this.hasDefaults && !isJ1939(message) && Number(initialRaw(signal)) !== 0;
    if (hasDefault || needsZero) sections.set('GenSigStartValue', `SG_ ${reference}`, initialRaw(signal));
    if (defaultValue !== undefined && !hasDefault) losses.add(subject, `its default ${defaultValue} does not fit`);
    if (signal.role === 'reserved') losses.add(subject, 'it is no longer always sent as zeros');

    const labels = signal.labels?.filter(({ raw }) => type === 'float' || raw <= rawRange(signal)[1]) ?? [];
    if (labels.length < (signal.labels?.length ?? 0))
      losses.add(subject, 'the labels that its bits cannot reach are left out');
    if (labels.length > 0)
      sections.labels.push(
        `VAL_ ${reference} ${labels.map(({ raw, text }) => `${raw} ${quoted(text, subject, losses)}`).join(' ')} ;`,
      );
  }
}

function noteWhatHasNoPlace({ messages, nodes, faults, types }: Catalog, losses: Losses): void {
  const signals = messages.flatMap((message) => message.signals);
  losses.addKinds('the car', {
    'simulation rules': signals.some(({ simulation }) => simulation),
    'C types': types.length > 0 || signals.some(({ cType }) => cType),
    'MQTT ports': messages.some(({ extraMqttPorts }) => extraMqttPorts),
    'IDs that match in either framing': messages.some(({ alsoMatches }) => alsoMatches === 'either-framing'),
    priorities: messages.some(({ priority }) => priority !== undefined),
    "nodes' filters and callbacks": nodes.some(({ firmware }) => firmware),
    "faults' limits and times": faults.length > 0,
  });
}

export const toDbc: Target = (catalog, losses) => {
  const names = new FileNames();
  const files = catalog.buses.map((bus) => ({
    path: `${names.claim(bus.name, 'bus')}.dbc`,
    content: toWindows1252(new BusWriter(catalog, bus, losses).text()),
  }));
  noteWhatHasNoPlace(catalog, losses);
  return files;
};
