import { plural } from '../../text/plural';
import type { DbcMessage, DbcSignal } from './database';
import { isKeyword, type Scanner } from './scanner';

// The statements that lay frames out: `BO_` and `SG_`.

const NO_NODE = 'Vector__XXX';
/** What J1939's transport protocol carries. */
const MAX_BYTES = 1785;
const MAX_SIGNALS = 4096;
const MAX_VALUE_BITS = 64;

/** A list goes on over a line's end only behind a comma. */
export function readNodeList(scanner: Scanner): string[] {
  const names = [];
  for (let isOpen = !scanner.startsLine; isOpen; isOpen = scanner.accept(',') || !scanner.startsLine) {
    const name = scanner.peekWord();
    if (name === undefined || isKeyword(name)) break;
    if (scanner.word() !== NO_NODE) names.push(name);
  }
  return names;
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

function readPair(scanner: Scanner, [open, between, close]: string, first: string, second: string): [number, number] {
  scanner.expect(open!);
  const left = scanner.number(first);
  scanner.expect(between!);
  const right = scanner.number(second);
  scanner.expect(close!);
  return [left, right];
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
  const [factor, addend] = readPair(scanner, '(,)', 'the factor', 'the offset');
  const [min, max] = scanner.isAt('[') ? readPair(scanner, '[|]', 'the minimum', 'the maximum') : [0, 0];
  const unit = scanner.isAt('"') ? scanner.string('the unit', { spansLines: false }) : '';
  const receivers = readNodeList(scanner);
  endLine(scanner);
  const layout = { startBit, length, byteOrder } as const;
  return { offset, name, layout, isSigned, factor, addend, min, max, unit, receivers, isSwitch, page };
}

/** Why a signal that is spelt right cannot be used. */
export function flawOf(
  { layout, factor, addend }: DbcSignal,
  message: DbcMessage,
): [rule: string, text: string] | undefined {
  if (layout.length < 1 || layout.length > MAX_VALUE_BITS) {
    return ['signal-size', `it has ${plural(layout.length, 'bit')}; give it 1 to ${MAX_VALUE_BITS}`];
  }
  if (layout.startBit >= 8 * MAX_BYTES) return ['past-the-end', 'no frame reaches its start bit; move it'];
  if (factor === 0 || !Number.isFinite(factor + addend))
    return ['bad-factor', 'give it a finite factor other than 0, and a finite offset'];
  if (message.signals.length < MAX_SIGNALS) return undefined;
  return ['too-many-signals', `a message has ${plural(MAX_SIGNALS, 'signal')} at most; split it`];
}
