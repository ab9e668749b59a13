import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { UserError } from '../../shared/errors';

// Calypso's two protobuf messages, and JSON in place of the first.

export const COMMAND_PREFIX = 'Calypso/Bidir/Command/';

const ServerData = { Unit: 2, TimeUs: 3, Values: 4 };
const CommandData = { Data: 1 };
const MOST_VALUES = 512;

export function encodeServerData(unit: string, timeUs: number, values: readonly (number | bigint)[]): Buffer {
  const writer = new BinaryWriter();
  if (unit) writer.tag(ServerData.Unit, WireType.LengthDelimited).string(unit);
  writer.tag(ServerData.TimeUs, WireType.Varint).uint64(BigInt(timeUs));
  writer.tag(ServerData.Values, WireType.LengthDelimited).uint32(4 * values.length);
  for (const value of values) writer.float(Math.fround(Number(value)));
  const bytes = writer.finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** JSON has no NaN and no infinity. */
const jsonNumber = (value: number | bigint = NaN): string =>
  typeof value === 'bigint' || Number.isFinite(value) ? String(value) : 'null';

/** It is flat, since Grafana's MQTT source does not look into a list. Milliseconds are what Grafana takes for a time. */
export function encodeJson(unit: string, timeUs: number, [first, ...more]: readonly (number | bigint)[]): Buffer {
  const others = more.map((value, place) => `,"value_${place + 1}":${jsonNumber(value)}`).join('');
  return Buffer.from(`{"time":${timeUs / 1000},"value":${jsonNumber(first)}${others},"unit":${JSON.stringify(unit)}}`);
}

/** What its sender meant: 0.1, where the float holds 0.10000000149. */
function shortest(float: number): number {
  if (Number.isInteger(float)) return float;
  return (
    [1, 2, 3, 4, 5, 6, 7, 8]
      .map((digits) => Number(float.toPrecision(digits)))
      .find((value) => Math.fround(value) === float) ?? float
  );
}

/** Stricter than protobuf, which skips unknown fields: garbage would then be an empty list, and send the defaults. */
export function decodeCommandData(payload: Uint8Array): number[] {
  const [reader, values] = [new BinaryReader(payload), [] as number[]];
  try {
    while (reader.pos < reader.len) {
      const [field, type] = reader.tag();
      const bytes = type === WireType.LengthDelimited ? reader.uint32() : type === WireType.Bit32 ? 4 : NaN;
      if (field !== CommandData.Data || bytes % 4 !== 0 || values.length + bytes / 4 > MOST_VALUES)
        throw new RangeError();
      for (let left = bytes; left > 0; left -= 4) values.push(shortest(reader.float()));
    }
  } catch {
    throw new UserError('its payload is no CommandData.');
  }
  return values;
}
