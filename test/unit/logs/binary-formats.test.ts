import { readFileSync } from 'node:fs';
import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { EPOCH, perRecords, readContent, readLog, saved, writeFrames } from '../../support/logs';
import { Mf4, record } from '../../support/mf4';
import { scratch } from '../../support/scratch';

const hex = (...parts) => Buffer.from(parts.join('').replaceAll(' ', ''), 'hex');

describe('MF4', () => {
  const members = {
    ID: [8, 0, 29],
    IDE: [11, 7, 1],
    BusChannel: [12, 0, 2],
    Dir: [12, 2, 1],
    EDL: [12, 3, 1],
    BRS: [12, 4, 1],
    DLC: [13, 0, 4],
    DataLength: [14, 0, 8],
    DataBytes: [15, 0, 64],
  };
  const layout = { kind: 'CAN_DataFrame', size: 23, members };
  const inPlace = (seconds, id) => record(seconds, [4, id], [1, 1], [1, 2], [1, 2], [8, 0xbbaa]);

  it('merges sorted groups of data, remote and error frames, whose blocks are listed, packed and cut anywhere', async () => {
    const file = new Mf4();
    const records = Buffer.concat([inPlace(1, 1), inPlace(4, 2 ** 31 + 2), inPlace(5, 3), inPlace(6, 4)]);
    const data = file.list(
      file.block('DT', [], records.subarray(0, 10)),
      file.zipped(records.subarray(10, 30)),
      file.zipped(records.subarray(30), 23),
    );
    const remote = file.group({ kind: 'CAN_RemoteFrame', size: 14, members: { ID: members.ID, DLC: members.DLC } });
    const error = file.group({
      kind: 'CAN_ErrorFrame',
      size: 10,
      members: { BusChannel: [8, 0, 8], ErrorType: [9, 0, 8] },
    });
    const last = file.dataGroup(error, file.block('DT', [], record(3, [1, 2], [1, 5])));
    const middle = file.dataGroup(remote, file.block('DT', [], record(2, [4, 7], [1, 0], [1, 4])), 0, last);
    expect(await readContent(file.finish(file.dataGroup(file.group(layout), data, 0, middle)))).toMatchObject({
      lines: [
        '1 can0 001#AABB',
        '2 can0 007#R4',
        '3 can1 200000A0#0000000000000000',
        '4 can0 00000002#AABB',
        '5 can0 003#AABB',
        '6 can0 004#AABB',
      ].map((line) => `170000000${line}`),
      warnings: [],
    });
  });

  it('reads one that lost power: to its end, with bytes behind their frames, and out of order', async () => {
    const file = new Mf4();
    const variable = file.variableGroup(2);
    const group = file.dataGroup(file.group({ ...layout, id: 1, payloadAt: variable, next: variable }), 0, 1);
    const frame = (seconds, offset, byte) => [
      hex('01'),
      record(seconds, [4, 5], [1, 0b11110], [1, 9], [1, 12], [8, offset]),
      hex('02 0c000000', byte.repeat(12)),
    ];
    const data = file.block('DT', [], Buffer.concat([...frame(2, 0, 'AA'), ...frame(1, 16, 'BB'), hex('01 0000')]), 0);
    file.bytes.writeUInt32LE(data, group + 40);
    expect(await readContent(gzipSync(file.finish(group, 0x25)))).toMatchObject({
      lines: [`1700000001 can1 005##1${'BB'.repeat(12)} T`, `1700000002 can1 005##1${'AA'.repeat(12)} T`],
      warnings: [expect.stringContaining('skipped 3 bytes')],
    });
  });

  describe('with a hole of zeros', () => {
    const places = Array.from({ length: 60 }, (_, place) => place);
    const dataOf = (place) => Buffer.alloc(place % 7 === 3 ? 0 : 8, place + 1);
    const lineOf = (place) =>
      `${1_700_000_100 + place} can0 ${101 + place}#${dataOf(place).toString('hex').toUpperCase()}`;
    const entryOf = (place) => Buffer.concat([Buffer.of(dataOf(place).length, 0, 0, 0), dataOf(place)]);
    const offsetOf = (place) => Buffer.concat(places.slice(0, place).map(entryOf)).length;
    const recordOf = (place, last = offsetOf(place)) => {
      const { length } = dataOf(place);
      return record(100 + place, [4, parseInt(101 + place, 16)], [1, 1], [1, length], [1, length], [8, last]);
    };
    const sorted = (records, entries) => {
      const file = new Mf4();
      const group = file.group({ ...layout, payloadAt: file.block('SD', [], entries) });
      return file.finish(file.dataGroup(group, file.block('DT', [], records)));
    };
    const unsorted = (records, flags) => {
      const file = new Mf4();
      const variable = file.variableGroup(2);
      const group = file.group({ ...layout, id: 1, payloadAt: variable, next: variable });
      return file.finish(file.dataGroup(group, file.block('DT', [], records), 1), flags);
    };
    const records = () => Buffer.concat(places.map((place) => recordOf(place)));
    const entries = () => Buffer.concat(places.map(entryOf));
    const mixed = (order = (parts) => parts) =>
      Buffer.concat(
        places.flatMap((place) =>
          order([
            [hex('01'), recordOf(place)],
            [hex('02'), entryOf(place)],
          ]).flat(),
        ),
      );

    it.each([
      ['in sorted records', (zero) => sorted(zero(records()), entries()), 6],
      ['in their bytes', (zero) => sorted(records(), zero(entries())), 11],
      ['in unsorted records', (zero) => unsorted(zero(mixed()), 0), 6],
      ['in unsorted records with wrong offsets', (zero) => unsorted(zero(mixed()), 0x40), 6],
    ])('%s gives only true frames, from both its sides', async (_, build, mostLost) => {
      for (let from = 200; from < 240; from++) {
        const { lines, warnings } = await readContent(build((bytes) => bytes.fill(0, from, from + 96)));
        expect(lines).toEqual(places.map(lineOf).filter((line) => lines.includes(line)));
        expect(lines.length).toBeGreaterThanOrEqual(places.length - mostLost);
        expect(warnings).toEqual([expect.stringContaining('skipped')]);
      }
    });

    it('counts each record that it has touched', async () => {
      expect(await readContent(sorted(records().fill(0, 23 * 10 + 9, 23 * 13 + 7), entries()))).toMatchObject({
        lines: places.filter((place) => place < 10 || place > 13).map(lineOf),
        events: [{ kind: 'malformed', count: 4, text: expect.stringContaining('skipped 92 bytes') }],
      });
    });

    it('pairs no frame with the bytes of another, where bytes come before their frames', async () => {
      const { lines } = await readContent(unsorted(mixed((parts) => parts.reverse()).fill(0, 190, 300), 0));
      expect(lines).toEqual(places.slice(0, 5).map(lineOf));
    });
  });

  it('keeps in step behind a listed block that is lost', async () => {
    const file = new Mf4();
    const records = Buffer.concat([1, 2, 3, 4, 5].map((id) => inPlace(id, id)));
    const blocks = [0, 30, 60, 90].map((at) => file.block('DT', [], records.subarray(at, at + 30)));
    const list = file.block('DL', [0, ...blocks], hex('01000000 04000000 1e00000000000000'));
    const bytes = file.finish(file.dataGroup(file.group(layout), list)).fill(0, blocks[1], blocks[2]);
    expect((await readContent(bytes)).lines).toEqual([1, 4, 5].map((id) => `170000000${id} can0 00${id}#AABB`));
  });

  it('reads no frame by channels of which one is lost', async () => {
    const file = new Mf4();
    const bytes = file.finish(file.dataGroup(file.group(layout), file.block('DT', [], inPlace(1, 1))));
    const name = bytes.indexOf('CAN_DataFrame.DataBytes');
    await expect(readContent(bytes.fill(0, name - 24, name + 24))).rejects.toThrow('the channels of the group');
  });

  it('finds a data group whose link is cut off', async () => {
    const file = new Mf4();
    const group = file.dataGroup(file.group(layout), 0);
    const data = file.block('DT', [], Buffer.concat([inPlace(1, 1), inPlace(2, 2)]));
    file.bytes.writeUInt32LE(data, group + 40);
    const bytes = file.finish(file.dataGroup(0, 0, 0, group));
    expect(await readContent(bytes.subarray(0, data + 24 + 30))).toMatchObject({
      lines: ['1700000001 can0 001#AABB'],
      warnings: [expect.stringContaining('cut off')],
    });
  });

  it('ends a loop of links', async () => {
    const file = new Mf4();
    const group = file.dataGroup(file.group(layout), file.block('DT', [], inPlace(1, 1)));
    file.bytes.writeUInt32LE(group, group + 24);
    expect((await readContent(file.finish(group))).lines).toHaveLength(1);
  });
});

describe('pcap', () => {
  it.each([
    [
      'SocketCAN, big-endian in nanoseconds',
      hex(
        'a1b23c4d 00020004 0000000000000000 0000ffff 000000e3',
        '6553f100 000003e8 0000000a 00000010',
        '800001a0 027f0000 0b1c',
      ),
      'can0 000001A0#0B1C',
    ],
    [
      'cooked, with the ID in the order of its host',
      hex(
        'd4c3b2a1 02000400 0000000000000000 ffff0000 71000000',
        '00f15365 01000000 19000000 19000000',
        '0004 0118 0000 0000000000000000 000d',
        'a0010000 01010000 0b',
      ),
      'can0 1A0##10B T',
    ],
    [
      'cooked in version 2',
      hex(
        'd4c3b2a1 02000400 0000000000000000 ffff0000 14010000',
        '00f15365 01000000 1c000000 1c000000',
        '000c 0000 00000007 0118 00 00 0000000000000000',
        'a0010040 03000000',
      ),
      'if7 1A0#R3',
    ],
  ])('reads %s', async (_, file, expected) => {
    expect(await readContent(file)).toMatchObject({ lines: [`1700000000.000001 ${expected}`], warnings: [] });
  });
});

describe('BLF', () => {
  async function twoFrames() {
    const path = scratch('log.blf');
    await writeFrames(
      path,
      [1, 2].map((id) => ({ time: EPOCH, bus: 'can0', id, flags: 0, data: Uint8Array.of(id) })),
    );
    const file = readFileSync(path);
    return [file.subarray(0, 144), file.subarray(144)];
  }
  function container(content, size = 32 + content.length, claimed = 0) {
    const head = Buffer.concat([Buffer.from('LOBJ'), hex('1000 0100 00000000 0a000000 0200')], 32);
    head.writeUInt32LE(size, 8);
    head.writeUInt32LE(claimed, 24);
    return Buffer.concat([head, content]);
  }

  it.each([
    ['claims an absurd size', container(Buffer.alloc(40), 0xfffffff0)],
    ['inflates beyond what it claims', container(deflateSync(Buffer.alloc(1 << 24)), undefined, 100)],
  ])('skips a container that %s', async (_, bad) => {
    const [header, good] = await twoFrames();
    expect(await readContent(Buffer.concat([header, bad, good]))).toMatchObject({
      lines: ['1700000000 can0 001#01', '1700000000 can0 002#02'],
      warnings: [expect.stringContaining('The first is byte 144')],
    });
  });

  it('refuses containers that inflate without end', async () => {
    const bomb = container(deflateSync(Buffer.alloc(1 << 24)));
    await expect(readContent(Buffer.concat([(await twoFrames())[0], ...Array(50).fill(bomb)]))).rejects.toThrow(
      'inflates to over',
    );
  });
});

it("reads PER's logger, with the clock time of its name", async () => {
  const records = perRecords([61_000, 0, 0x12, 1], [61_250, 1, 0x1234, 2]);
  expect(await readLog(saved(Buffer.concat([records, hex('0102')]), 'log-2023-11-14--23-13-20.log'))).toMatchObject({
    lines: ['1700000000 VCAN 012#0100000000000000', '1700000000.25 MCAN 00001234#0200000000000000'],
    warnings: [expect.stringContaining('skipped 2 bytes. The first is byte 32')],
  });
  expect(await readContent(records)).toMatchObject({ epoch: null, frames: [{ time: 61e6 }, { time: 61.25e6 }] });
});

it.each([
  ['', 'is empty'],
  ['\ufeff\r\n', 'is empty'],
  [gzipSync(''), 'is empty'],
  [Buffer.alloc(4096), 'zero bytes'],
  ['Dear diary\n', 'no log that Pitwall knows'],
  ['Generic File\0\0', 'CANedge'],
  ['PK\x03\x04', 'unpack it first'],
  ['base hex  timestamps absolute\n0.0 Start of measurement\n', 'only a header'],
  ['(1.0) can0 123#A\n', 'line 1: the data must be pairs of hex digits'],
  [
    hex('d4c3b2a1 02000400 0000000000000000 ffff0000 01000000', '00f15365 01000000 01000000 01000000 00'),
    'other networks than CAN',
  ],
  [new Mf4().finish(0), 'no channels of CAN frames'],
  [
    Buffer.concat([gzipSync('(1.0) can0 123#\n'), ...Array(50).fill(gzipSync(Buffer.alloc(1 << 24, 10)))]),
    'inflates to over',
  ],
])('says why file %# cannot be read', async (content, reason) => {
  await expect(readContent(content)).rejects.toThrow(reason);
});
