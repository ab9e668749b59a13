import fc from 'fast-check';
import { expect, it } from 'vitest';
import { encodeMessage } from '../../../shared/codec/encode';
import { MessageDecoder } from '../../../shared/codec/message-decoder';

/** The signal's bit numbers, the most significant first. */
function bitsOf({ startBit, length, byteOrder }) {
  const bits = [startBit];
  while (bits.length < length) {
    const last = bits.at(-1);
    bits.push(byteOrder === 'little' ? last + 1 : last % 8 === 0 ? last + 15 : last - 1);
  }
  if (byteOrder !== 'swapped') return byteOrder === 'big' ? bits : bits.reverse();
  return bits.map((_, place) => bits[length - 8 - 8 * (place >> 3) + (place % 8)]);
}

function decodeBitByBit(signal, data) {
  const bits = bitsOf(signal);
  if (bits.some((bit) => bit >= 8 * data.length)) return undefined;
  const raw = BigInt(`0b${bits.map((bit) => (data[bit >> 3] >> (bit % 8)) & 1).join('')}`);
  if (signal.type === 'float') {
    return new (signal.length === 32 ? Float32Array : Float64Array)(BigUint64Array.of(raw).buffer)[0];
  }
  const value = signal.type === 'signed' ? BigInt.asIntN(signal.length, raw) : raw;
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

const UNSCALED = { name: 'value', role: 'value', unit: '', factor: 1, divisor: 1, offset: 0 };
const anySignal = fc
  .record({
    startBit: fc.nat(440),
    length: fc.integer({ min: 1, max: 64 }),
    byteOrder: fc.constantFrom('little', 'big', 'swapped'),
    type: fc.constantFrom('unsigned', 'signed', 'float'),
  })
  .map((signal) => {
    const unit = signal.type === 'float' ? 32 : signal.byteOrder === 'swapped' ? 8 : 1;
    return { ...UNSCALED, ...signal, length: unit * Math.ceil(signal.length / unit) };
  });
const fullFrame = fc.uint8Array({ minLength: 64, maxLength: 64 });
const messageOf = (...signals) => ({
  id: 1,
  name: 'Random',
  fd: true,
  length: 64,
  minimumLength: 0,
  signals,
  channels: [],
});

function decode(message, data) {
  const decoder = new MessageDecoder(message);
  decoder.decode(Uint8Array.of(0xff, ...data, 0xff), 1, data.length);
  return message.signals.map((_, index) => (decoder.present[index] ? decoder.exactValue(index) : undefined));
}

it('agrees with a bit-by-bit decoder on random layouts, in whole and short frames', () => {
  fc.assert(
    fc.property(fc.array(anySignal), fullFrame, fc.nat(128), (signals, bytes, length) => {
      const data = bytes.subarray(0, length);
      expect(decode(messageOf(...signals), data)).toEqual(signals.map((signal) => decodeBitByBit(signal, data)));
    }),
    { numRuns: 1000 },
  );
});

it('yields a multiplexed signal only on its pages', () => {
  const selector = { ...UNSCALED, type: 'unsigned', startBit: 0, length: 2, byteOrder: 'little' };
  fc.assert(
    fc.property(anySignal, fullFrame, (signal, data) => {
      const paged = { ...signal, presentWhen: { multiplexer: 1, ranges: [[1, 2]] } };
      const page = data[0] % 4;
      expect(decode(messageOf(paged, selector), data)).toEqual([
        [1, 2].includes(page) ? decodeBitByBit(signal, data) : undefined,
        page,
      ]);
    }),
  );
});

it('decodes what was encoded', () => {
  fc.assert(
    fc.property(anySignal, fullFrame, (signal, data) => {
      const value = decodeBitByBit(signal, data);
      fc.pre(Number.isFinite(Number(value)) && !Object.is(value, -0));
      expect(decode(messageOf(signal), encodeMessage(messageOf(signal), [String(value)]).data)).toEqual([value]);
    }),
    { numRuns: 1000 },
  );
});

it('scales to the decimal that a person would work out, and encodes that back to the same bits', () => {
  const hundredths = fc.integer({ min: -9999, max: 9999 });
  const narrow = anySignal.filter(({ type, length }) => type !== 'float' && length <= 32);
  fc.assert(
    fc.property(
      narrow,
      fullFrame,
      hundredths.filter(Boolean),
      hundredths,
      fc.nat(3),
      (layout, data, factor, offset, power) => {
        const signal = { ...layout, factor: factor / 100, divisor: 10 ** power, offset: offset / 100 };
        const raw = decodeBitByBit(layout, data);
        const decimal = `${BigInt(raw) * BigInt(factor) + BigInt(offset * 10 ** power)}e-${2 + power}`;
        expect(Number(decode(messageOf(signal), data)[0]) + 0).toBe(Number(decimal));
        expect(decodeBitByBit(layout, encodeMessage(messageOf(signal), [decimal]).data)).toBe(raw);
      },
    ),
    { numRuns: 1000 },
  );
});
