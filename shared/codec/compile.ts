import { isDecoded, type Message, type Signal } from '../catalog/model';
import { bitRuns, bytesNeeded, type BitRun } from './bit-runs';
import { multiplexersFirst } from './multiplexing';
import { ratioOf } from './scaling';

/** Where a compiled decoder leaves its results: one entry for each signal. */
export interface DecodedSignals {
  readonly physical: Float64Array;
  readonly present: Uint8Array;
  /** Two entries for each signal: the low and the high 32 raw bits. Only set for integers of more than 32 bits. */
  readonly rawHalves: Uint32Array;
}

/** Decodes the `length` bytes at `offset`, which must be at least the message's `minimumLength`. */
export type CompiledDecoder = (data: Uint8Array, offset: number, length: number) => void;

/** The only way into the generated code, so that no text from a file can become code. */
function code(text: TemplateStringsArray, ...parts: (number | Code)[]): Code {
  const spelled = parts.map((part) => (part instanceof Code ? part.text : `(${Number(part)})`));
  return new Code(String.raw(text, ...spelled));
}

class Code {
  constructor(readonly text: string) {}

  static join(parts: readonly Code[], separator: '|' | '||' | '\n'): Code {
    return new Code(parts.map((part) => part.text).join(separator));
  }

  static rawOf(signal: number): Code {
    return new Code(`raw${Number(signal)}`);
  }
}

function halfOf(runs: readonly BitRun[]): Code {
  const terms = runs.map(
    ({ byte, shift, width, significance }) =>
      code`(data[offset + ${byte}] >> ${shift} & ${(1 << width) - 1}) << ${significance % 32}`,
  );
  return code`(${Code.join(terms, '|')})`;
}

function extend(half: Code, bits: number, signed: boolean): Code {
  return signed ? code`(${half} << ${32 - bits} >> ${32 - bits})` : code`(${half} >>> 0)`;
}

function readRaw({ type, length }: Signal, index: number, runs: readonly BitRun[]): Code {
  const low = halfOf(runs.filter((run) => run.significance < 32));
  const high = halfOf(runs.filter((run) => run.significance >= 32));
  if (type === 'float') {
    return length === 32
      ? code`(scratch.setInt32(0, ${low}), scratch.getFloat32(0))`
      : code`(scratch.setInt32(0, ${high}), scratch.setInt32(4, ${low}), scratch.getFloat64(0))`;
  }
  if (length <= 32) return extend(low, length, type === 'signed');
  return code`((rawHalves[${2 * index + 1}] = ${extend(high, length - 32, type === 'signed')}) * ${2 ** 32}
    + (rawHalves[${2 * index}] = ${low} >>> 0))`;
}

function scale(signal: Signal, raw: Code): Code {
  const { multiplier, addend, divisor } = ratioOf(signal);
  const product = multiplier === 1 ? raw : code`${raw} * ${multiplier}`;
  const sum = addend === 0 ? product : code`${product} + ${addend}`;
  return divisor === 1 ? sum : code`(${sum}) / ${divisor}`;
}

function decodeSignal(message: Message, index: number): Code {
  const signal = message.signals[index]!;
  const runs = bitRuns(signal);
  const raw = Code.rawOf(index);
  const lastByte = bytesNeeded(signal) - 1;

  let condition = lastByte < message.minimumLength ? code`true` : code`length > ${lastByte}`;
  if (signal.presentWhen) {
    const selector = Code.rawOf(signal.presentWhen.multiplexer);
    const tests = signal.presentWhen.ranges.map(([from, to]) => code`${selector} >= ${from} && ${selector} <= ${to}`);
    condition = code`${condition} && (${Code.join([code`false`, ...tests], '||')})`;
  }
  return code`if (${condition}) {
    ${raw} = ${readRaw(signal, index, runs)};
    physical[${index}] = ${scale(signal, raw)};
    present[${index}] = 1;
  } else present[${index}] = 0;`;
}

const scratch = new DataView(new ArrayBuffer(8));

/** Generates a function for one message. The window's content policy forbids that, so it is for workers and Node. */
export function compileDecoder(message: Message, { physical, present, rawHalves }: DecodedSignals): CompiledDecoder {
  const order = multiplexersFirst(message.signals);
  // An absent multiplexer stays NaN, which is in no range.
  const declarations = order.map((index) => code`let ${Code.rawOf(index)} = NaN;`);
  const steps = order.flatMap((index) => (isDecoded(message.signals[index]!) ? decodeSignal(message, index) : []));
  const body = code`return (data, offset, length) => { ${Code.join([...declarations, ...steps], '\n')} };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- `code` lets only numbers in
  const create = new Function('physical', 'present', 'rawHalves', 'scratch', body.text);
  return (create as (...results: unknown[]) => CompiledDecoder)(physical, present, rawHalves, scratch);
}
