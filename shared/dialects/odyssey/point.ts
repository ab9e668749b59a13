import { MAX_FD_LENGTH } from '../../can/frame';
import type { BitLayout, Scaling, Signal, Simulation } from '../../catalog/model';
import { mirrorInByte } from '../../codec/bit-runs';
import { attempt, type JsonValue } from '../json';

/** A signal before the fields have given it a name and a unit. */
export type Point = Omit<Signal, 'name' | 'unit'> & { readonly name?: string };

const MAX_VALUE_BITS = 64;
const UNSCALED: Scaling = { factor: 1, divisor: 1, offset: 0 };

const FIXED_FORMATTERS = new Map([
  ['', UNSCALED],
  ['f32', UNSCALED],
  ['temperature', { ...UNSCALED, factor: 0.5 }],
  ['acceleration', { ...UNSCALED, factor: 0.0029 }],
]);

function keyword(value: JsonValue): string {
  return value.string().trim().toLowerCase();
}

function toScaling(where: JsonValue, key: string, argument: () => number): Scaling {
  const fixed = FIXED_FORMATTERS.get(key);
  if (fixed) return fixed;
  if (key !== 'divide' && key !== 'multiply') {
    where.fail('unknown-formatter', `"${key}" is no formatter; use divide, multiply, temperature or acceleration`);
  }
  const number = argument();
  if (!number || !Number.isFinite(number)) where.fail('bad-formatter', `"${key}" needs a number other than 0`);
  return key === 'divide' ? { ...UNSCALED, divisor: number } : { ...UNSCALED, factor: number };
}

function readScaling(point: JsonValue): Scaling {
  const formatter = point.optional('formatter');
  if (formatter)
    return toScaling(formatter, keyword(formatter.required('key')), () => formatter.required('arg').number());
  const format = point.optional('format');
  if (!format) return UNSCALED;
  const [, key = keyword(format), argument] = /^(divide|multiply)(.*)$/.exec(keyword(format)) ?? [];
  return toScaling(format, key, () => Number(argument));
}

function readLayout(point: JsonValue, firstBit: number, length: number): BitLayout {
  const endianness = point.optional('endianness');
  const order = endianness ? keyword(endianness) : 'big';
  if (order !== 'big' && order !== 'little')
    endianness?.fail('bad-endianness', '"endianness" must be "big" or "little"');
  if (order === 'big' || length <= 8) return { startBit: mirrorInByte(firstBit), length, byteOrder: 'big' };
  if (length % 8 !== 0)
    point.fail('little-endian-size', `${length} bits are not whole bytes, so they cannot be swapped`);
  return firstBit % 8 === 0
    ? { startBit: firstBit, length, byteOrder: 'little' }
    : { startBit: mirrorInByte(firstBit), length, byteOrder: 'swapped' };
}

function readType(point: JsonValue, length: number): Signal['type'] {
  if (!point.optional('ieee754_f32')?.boolean()) return point.optional('signed')?.boolean() ? 'signed' : 'unsigned';
  return length === 32 ? 'float' : point.fail('float-size', `a float has 32 bits, not ${length}; change "size"`);
}

function readSimulation(sim: JsonValue): Simulation {
  const optionList = sim.optional('options');
  if (optionList) {
    const options = optionList.items().map((option) => {
      const [value, weight] = option.items().map((item) => item.number());
      const isPair = value !== undefined && weight !== undefined && weight >= 0;
      return isPair ? ([value, weight] as const) : option.fail('bad-sim', 'an option is [value, probability]');
    });
    if (!options.some(([, weight]) => weight > 0)) optionList.fail('bad-sim', 'give an option a probability above 0');
    return { kind: 'enum', options };
  }
  const number = (key: string): number => sim.required(key).number();
  const [min, max] = [number('min'), number('max')];
  if (min > max) sim.fail('bad-sim', '"min" is above "max"; swap them');
  const steps = [Math.abs(number('inc_min')), Math.abs(number('inc_max'))];
  const round = sim.optional('round')?.boolean() ?? false;
  return { kind: 'sweep', min, max, smallestStep: Math.min(...steps), largestStep: Math.max(...steps), round };
}

/** `firstBit` counts from the most significant bit of byte 0. Only a bad `size` costs more than the point. */
export function readPoint(point: JsonValue, firstBit: number): Point {
  const length = point.required('size').integer(1, 8 * MAX_FD_LENGTH);
  const meaning = attempt((): Point => {
    const role = point.optional('parse')?.boolean() === false ? 'padding' : 'value';
    if (role === 'value' && length > MAX_VALUE_BITS) {
      point.fail('too-wide', `a value has at most ${MAX_VALUE_BITS} bits; split it, or set "parse" to false`);
    }
    return {
      ...readLayout(point, firstBit, length),
      ...readScaling(point),
      type: readType(point, length),
      role,
      defaultValue: (point.optional('default') ?? point.optional('default_value'))?.number(),
    };
  });
  const sim = point.optional('sim');
  return {
    startBit: mirrorInByte(firstBit),
    length,
    byteOrder: 'big',
    ...UNSCALED,
    type: 'unsigned',
    role: 'faulty',
    ...meaning,
    name: attempt(() => point.optional('name')?.string()),
    cType: attempt(() => point.optional('c_type')?.string()),
    simulation: sim && attempt(() => readSimulation(sim)),
  };
}
