import { MAX_SIGNAL_BITS } from '../../catalog/model';
import { plural } from '../../text/plural';
import { NO_NODE, type DbcMessage, type DbcSignal } from './database';
import { isKeyword, type Scanner } from './scanner';

// The statements that lay frames out: `BO_` and `SG_`.

/** What J1939's transport protocol carries. */
const MAX_BYTES = 1785;
const MAX_SIGNALS = 4096;

/** A list goes on over a line's end only behind a comma. */
export function readNodeList(scanner: Scanner): string[] {
  const names = [];
  for (let isOpen = !scanner.startsLine; isOpen; isOpen = scanner.accept(',') || !scanner.startsLine) {
    const name = scanner.peekWord();
    if (name === undefined || isKeyword(name)) break;
    if (scanner.word() !== NO_NODE) names.push(name);
  }
  // A list that has grown holds spare room, and there is one for each signal.
  return names.slice();
}

/** These statements have no semicolon, but one does no harm. */
function endLine(scanner: Scanner): void {
  if (!scanner.startsLine) scanner.accept(';');
  if (!scanner.startsLine && !scanner.isAtEnd && !isKeyword(scanner.peekWord())) scanner.fail('the end of the line');
}

export function readMessage(scanner: Scanner, offset: number, number: number): DbcMessage {
  const name = scanner.name("the message's name");
  scanner.expect(':');
  const length = scanner.unsigned('the length in bytes');
  if (length > MAX_BYTES) scanner.fail('a length of 0 to 64 bytes');
  const senders = readNodeList(scanner);
  endLine(scanner);
  return { offset, number, name, length, senders, signals: [], lostSignals: [] };
}

function readMarker(scanner: Scanner): Pick<DbcSignal, 'isSwitch' | 'page'> {
  if (scanner.isAt(':')) return { isSwitch: false, page: undefined };
  const { offset } = scanner;
  const [marker, page, switchMark] = /^(?:m|(?:m(\d+))?(M)?)$/.exec(scanner.peekWord() ?? '?') ?? scanner.fail('":"');
  scanner.word();
  if (marker === 'm')
    scanner.source.report('warning', offset, 'bare-multiplexer', '"m" is taken as the switch; write "M"');
  return { isSwitch: marker === 'm' || switchMark !== undefined, page: page === undefined ? undefined : Number(page) };
}

function numberAfter(scanner: Scanner, mark: string, what: string): number {
  scanner.expect(mark);
  return scanner.number(what);
}

export function readSignal(scanner: Scanner, offset: number, name: string): DbcSignal {
  const { isSwitch, page } = readMarker(scanner);
  scanner.expect(':');
  const startBit = scanner.unsigned('the start bit');
  scanner.expect('|');
  const length = scanner.unsigned('the length in bits');
  scanner.expect('@');
  const byteOrder = scanner.accept('1')
    ? 'little'
    : scanner.accept('0')
      ? 'big'
      : scanner.fail('the byte order, 0 or 1');
  const isSigned = scanner.accept('-') || (!scanner.accept('+') && scanner.fail('the sign, + or -'));
  const factor = numberAfter(scanner, '(', 'the factor');
  const addend = numberAfter(scanner, ',', 'the offset');
  scanner.expect(')');
  const hasRange = scanner.isAt('[');
  const min = hasRange ? numberAfter(scanner, '[', 'the minimum') : 0;
  const max = hasRange ? numberAfter(scanner, '|', 'the maximum') : 0;
  if (hasRange) scanner.expect(']');
  const unit = scanner.isAt('"') ? scanner.string('the unit', { spansLines: false }) : '';
  const receivers = readNodeList(scanner);
  endLine(scanner);
  return {
    offset,
    name,
    startBit,
    length,
    byteOrder,
    isSigned,
    factor,
    addend,
    min,
    max,
    unit,
    receivers,
    isSwitch,
    page,
  };
}

/** Why a signal that is spelt right cannot be used. */
export function flawOf(
  { startBit, length, factor, addend }: DbcSignal,
  message: DbcMessage,
): [rule: string, text: string] | undefined {
  if (length < 1 || length > MAX_SIGNAL_BITS) {
    return ['signal-size', `it has ${plural(length, 'bit')}; give it 1 to ${MAX_SIGNAL_BITS}`];
  }
  if (startBit >= 8 * MAX_BYTES) return ['past-the-end', 'no frame reaches its start bit; move it'];
  if (factor === 0 || !Number.isFinite(factor + addend))
    return ['bad-factor', 'give it a finite factor other than 0, and a finite offset'];
  if (message.signals.length < MAX_SIGNALS) return undefined;
  return ['too-many-signals', `a message has ${plural(MAX_SIGNALS, 'signal')} at most; split it`];
}
