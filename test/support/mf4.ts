// Builds MDF 4 files, block by block.
import { deflateSync } from 'node:zlib';

const START = 1_700_000_000;

const numbers = (...parts) =>
  Buffer.concat(
    parts.map(([size, value]) => {
      const field = Buffer.alloc(8);
      field.writeBigUInt64LE(BigInt(value));
      return field.subarray(0, size);
    }),
  );

export class Mf4 {
  bytes = Buffer.alloc(64 + 24 + 48 + 32);

  /** Returns its place. */
  block(kind, links, data = Buffer.alloc(0), statedBytes = data.length) {
    const place = (this.bytes.length + 7) & ~7;
    const head = numbers(
      [4, 0],
      [8, 24 + 8 * links.length + statedBytes],
      [8, links.length],
      ...links.map((link) => [8, link]),
    );
    this.bytes = Buffer.concat([Buffer.concat([this.bytes], place), Buffer.from(`##${kind}`), head, data]);
    return place;
  }

  zipped(data, columns = 0) {
    const rows = columns && Math.floor(data.length / columns);
    const turned = data.map((byte, at) =>
      at < rows * columns ? data[(at % rows) * columns + Math.floor(at / rows)] : byte,
    );
    const packed = deflateSync(turned);
    const head = numbers([1, columns ? 1 : 0], [1, 0], [4, columns], [8, data.length], [8, packed.length]);
    return this.block('DZ', [], Buffer.concat([Buffer.from('DT'), head, packed]));
  }

  list(...blocks) {
    return this.block(
      'HL',
      [this.block('DL', [0, ...blocks], numbers([4, 1], [4, blocks.length], [8, 0]))],
      Buffer.alloc(8),
    );
  }

  /** `members` maps names to `[byte, bit, bits]`. With `payloadAt`, `DataBytes` points there. */
  group({ kind, id = 0, size, members, payloadAt = 0, next = 0 }) {
    const channel = (name, [byte, bit, bits], type, dataType, links) => {
      const text = this.block('TX', [], Buffer.from(`${name}\0`));
      const data = numbers([1, type], [1, 0], [1, dataType], [1, bit], [4, byte], [4, bits], [4, 0]);
      return this.block('CN', [links.next, links.members ?? 0, text, 0, 0, links.data ?? 0, 0, 0], data);
    };
    const first = Object.entries(members).reduce((following, [name, place]) => {
      const isVariable = name === 'DataBytes' && payloadAt > 0;
      return channel(`${kind}.${name}`, place, isVariable ? 1 : 0, 0, {
        next: following,
        data: isVariable ? payloadAt : 0,
      });
    }, 0);
    const whole = channel(kind, [8, 0, 8 * (size - 8)], 0, 10, { next: 0, members: first });
    const time = channel('Timestamp', [0, 0, 64], 2, 4, { next: whole });
    return this.block('CG', [next, time, 0, 0, 0, 0], numbers([8, id], [8, 0], [8, 2], [4, size], [4, 0]));
  }

  variableGroup(id) {
    return this.block('CG', [0, 0, 0, 0, 0, 0], numbers([8, id], [8, 0], [8, 1], [8, 0]));
  }

  dataGroup(groups, data, idBytes = 0, next = 0) {
    return this.block('DG', [next, groups, data, 0], numbers([8, idBytes]));
  }

  finish(firstGroup, unfinalized = 0) {
    this.bytes.write(`${unfinalized ? 'UnFinMF' : 'MDF    '} 4.11`);
    this.bytes.writeUInt16LE(411, 28);
    this.bytes.writeUInt16LE(unfinalized, 60);
    this.bytes.write('##HD', 64);
    numbers([8, 104], [8, 6], [8, firstGroup]).copy(this.bytes, 72);
    this.bytes.writeBigUInt64LE(BigInt(START) * 10n ** 9n, 136);
    return this.bytes;
  }
}

/** A time in seconds, and then `[bytes, value]` each. */
export function record(seconds, ...parts) {
  const time = Buffer.alloc(8);
  time.writeDoubleLE(seconds);
  return Buffer.concat([time, numbers(...parts)]);
}
