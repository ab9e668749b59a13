import { readUint64, type MdfBlock, type MdfFile } from './blocks';

const ChannelType = { Variable: 1, Master: 2, VirtualMaster: 3, Virtual: 6 };
const DataType = { UnsignedBig: 1, Signed: 2, SignedBig: 3, Float: 4, FloatBig: 5 };
const Conversion = { Linear: 1, Rational: 2, Interpolated: 4, Table: 5 };
const IS_VARIABLE_GROUP = 1;
const MOST_DEPTH = 8;

/** `index` counts the records of its group. */
type ChannelReader = (record: Buffer, index: number) => number;

export interface Payload {
  /** For bytes in the record itself. */
  readonly at: number;
  readonly length: number;
  /** For bytes elsewhere: where they are, and the reader of their offset there. */
  readonly link?: number;
  readonly offset: ChannelReader;
}

export type Frames = NonNullable<Group['frames']>;

export interface Group {
  readonly position: number;
  readonly recordId: number;
  /** Nothing if each record says its own length. */
  readonly recordBytes?: number;
  /** A part of its description is lost, so its frames would be misread. */
  readonly isDamaged?: boolean;
  /** Nothing if it holds no CAN frames. */
  readonly frames?: {
    readonly kind: 'Data' | 'Remote' | 'Error';
    /** In seconds. */
    readonly time: ChannelReader;
    readonly members: ReadonlyMap<string, ChannelReader>;
    readonly payload?: Payload;
  };
}

function rawReader({ data }: MdfBlock, recordBytes: number): ChannelReader | undefined {
  const [type, dataType, shift, at, bits] = [data[0], data[2], data[3]!, data.readUInt32LE(4), data.readUInt32LE(8)];
  if (type === ChannelType.Virtual || type === ChannelType.VirtualMaster) return (_, index) => index;
  const bytes = Math.ceil((shift + bits) / 8);
  if (bits === 0 || bits > 64 || at + bytes > recordBytes) return undefined;
  if (dataType === DataType.Float || dataType === DataType.FloatBig) {
    const method = `read${bits === 64 ? 'Double' : 'Float'}${dataType === DataType.Float ? 'LE' : 'BE'}` as const;
    return bits === 32 || bits === 64 ? (record) => record[method](at) : undefined;
  }
  const isBig = dataType === DataType.UnsignedBig || dataType === DataType.SignedBig;
  const isSigned = dataType === DataType.Signed || dataType === DataType.SignedBig;
  if (bytes <= 6 && !isSigned)
    return (record) =>
      Math.floor((isBig ? record.readUIntBE(at, bytes) : record.readUIntLE(at, bytes)) / 2 ** shift) % 2 ** bits;
  if (bits === 64 && shift === 0 && !isBig && !isSigned) return (record) => readUint64(record, at);
  return (record) => {
    const field = Buffer.from(record.subarray(at, at + bytes));
    const whole = BigInt(`0x${(isBig ? field : field.reverse()).toString('hex')}`) >> BigInt(shift);
    return Number(isSigned ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole));
  };
}

function converted(raw: ChannelReader, conversion: MdfBlock | undefined): ChannelReader {
  if (conversion?.kind !== 'CC') return raw;
  const { data } = conversion;
  const values = Array.from({ length: Math.min(data.readUInt16LE(6), (data.length - 24) >> 3) }, (_, place) =>
    data.readDoubleLE(24 + 8 * place),
  );
  const [a = 0, b = 1, c = 0, d = 0, e = 0, f = 1] = values;
  if (data[0] === Conversion.Linear) return (record, index) => a + b * raw(record, index);
  if (data[0] === Conversion.Rational) {
    return (record, index) => {
      const x = raw(record, index);
      return (a * x * x + b * x + c) / (d * x * x + e * x + f);
    };
  }
  if (data[0] !== Conversion.Table && data[0] !== Conversion.Interpolated) return raw;
  const table = new Map(
    values.flatMap((key, place) => (place % 2 === 0 ? [[key, values[place + 1] ?? key] as const] : [])),
  );
  return (record, index) => table.get(raw(record, index)) ?? raw(record, index);
}

function* channelsFrom(file: MdfFile, first: number | undefined, seen: Set<number>, depth = 0): Generator<MdfBlock> {
  for (const channel of file.chain(first, 'CN', seen)) {
    yield channel;
    if (depth < MOST_DEPTH) yield* channelsFrom(file, channel.links[1], seen, depth + 1);
  }
}

/** Goes by the names of channels, since the layout changes with a logger's firmware. */
export function readGroup(file: MdfFile, { position, data, links }: MdfBlock): Group {
  const group = { position, recordId: readUint64(data, 0) };
  if (data.readUInt16LE(16) & IS_VARIABLE_GROUP) return group;
  const recordBytes = data.readUInt32LE(24) + data.readUInt32LE(28);

  const { brokenLinks } = file;
  const members = new Map<string, ChannelReader>();
  let [kind, time, payload]: [string?, ChannelReader?, Payload?] = [];
  for (const channel of channelsFrom(file, links[1], new Set())) {
    const [name, type] = [file.text(channel.links[2]), channel.data[0]];
    kind ??= /CAN_(Data|Remote|Error)Frame/.exec(name)?.[1];
    const raw = rawReader(channel, recordBytes);
    if (/(?:^|\.)DataBytes$/.test(name)) {
      const [at, length] = [channel.data.readUInt32LE(4), channel.data.readUInt32LE(8) >>> 3];
      payload = {
        at,
        length,
        offset: raw ?? (() => NaN),
        link: type === ChannelType.Variable ? channel.links[5] : undefined,
      };
    } else if (raw && (type === ChannelType.Master || type === ChannelType.VirtualMaster))
      time = converted(raw, file.block(channel.links[4]));
    else if (raw) members.set(name.slice(name.lastIndexOf('.') + 1), converted(raw, file.block(channel.links[4])));
  }
  if (file.brokenLinks > brokenLinks) return { ...group, recordBytes, isDamaged: true };
  const isUsable =
    (kind === 'Data' || kind === 'Remote' || kind === 'Error') && (kind === 'Error' || members.has('ID'));
  return {
    ...group,
    recordBytes,
    frames: isUsable && time ? { kind: kind as Frames['kind'], time, members, payload } : undefined,
  };
}
