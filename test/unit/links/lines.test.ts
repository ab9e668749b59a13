import { describe, expect, it } from 'vitest';
import { createLink } from '../../../electron/links/create-link';
import { Receiver } from '../../../electron/links/lines/receiver';
import { addressOfTelemetry, telemetryOf } from '../../../renderer/app/telemetry-address';
import { passwordOf, withoutPassword } from '../../../shared/api/link-address';
import { Flag } from '../../../shared/can/frame';
import { formatFrame } from '../../../shared/can/frame-text';
import { sealLine } from '../../../shared/can/line-check';
import { formatSeconds } from '../../../shared/text/time';
import { numberedFrame, numberedLine, seededRandom, throughBadRadio } from '../../support/bad-radio';

const range = (start, end) => Array.from({ length: end - start }, (_, index) => start + index);
const at = (ms, frame = '123#AA') => `(${formatSeconds(Math.round(1000 * ms))}) can0 ${frame}\n`;
const untimed = (sequence, number = sequence) => `${sealLine(numberedFrame(number), sequence)}\n`;

/** A receiver on a clock of the test's own. Times are milliseconds. */
function listen({ hasMessages = false, buses = undefined, joinsMidLine = false } = {}) {
  let now = 0;
  const names = [];
  const run = {
    receiver: new Receiver({ hasMessages, buses }),
    names,
    frames: [],
    times: [],
    buses: [],
    warnings: [],
    counts: { lost: 0, malformed: 0 },
    now: () => now / 1000,
    wait(ms) {
      for (const end = now + 1000 * ms; now < end; run.receiver.tick()) now = Math.min(end, now + 20_000);
      return run;
    },
    hear(...pieces) {
      for (const piece of pieces) run.receiver.push(Buffer.from(piece));
      return run;
    },
    /** One piece each `ms`. */
    stream(pieces, ms = 1) {
      for (const piece of pieces) run.hear(piece).wait(ms);
      return run;
    },
    end: () => (run.receiver.end(), run),
    intervals: () => run.times.slice(1).map((time, index) => Math.round(1000 * (time - run.times[index])) / 1000),
  };
  run.receiver.connect({
    now: () => now,
    addBus: (name) => names.push(name) - 1,
    frame(time, bus, id, flags, data, length) {
      if (!(time <= now + 200_000)) throw new Error(`The time ${time} is far ahead of ${now}.`);
      run.frames.push(formatFrame({ id, flags, data: data.slice(0, length) }) + (flags & Flag.Sent ? ' T' : ''));
      run.times.push(time / 1000);
      run.buses.push(names[bus]);
    },
    trouble: (kind, count) => (run.counts[kind] += count),
    warn: (text) => run.warnings.push(text),
  });
  if (joinsMidLine) run.receiver.noteOpened();
  return run;
}

const NONE = { lost: 0, malformed: 0 };

describe('lines', () => {
  it.each([
    ['(1718000000.250000) can0 123#AABB', 'can0', '123#AABB'],
    ['(12.25) 18FF50E5#0102030405060708', '', '18FF50E5#0102030405060708'],
    ['can1 123##1AABBCCDD', 'can1', '123##1AABBCCDD'],
    [`(1.0) can0 00000123##3${'5A'.repeat(64)} T`, 'can0', `00000123##3${'5A'.repeat(64)} T`],
    ['123#R R', '', '123#R'],
    ['123#R4 T', '', '123#R4 T'],
    ['123#', '', '123#'],
    ['123#0102030405060708_F', '', '123#0102030405060708_F'],
    ['can0 20000004#0004000000000000', 'can0', '20000004#0004000000000000'],
    ['t1232AABB', '', '123#AABB'],
    ['T18FF50E51AAEA5F', '', '18FF50E5#AA'],
    ['(3.5) can0 b1231AA', 'can0', '123##1AA'],
  ])('reads %s, with and without a seal, however it is split', (text, bus, frame) => {
    for (const line of [text, sealLine(text, 9)])
      for (const end of ['\n', '\r', '\r\n'])
        for (const hasMessages of [false, true])
          for (let cut = 0; cut <= line.length; cut++) {
            const run = listen({ hasMessages }).hear(line.slice(0, cut), line.slice(cut) + end);
            expect(run.end()).toMatchObject({ frames: [frame], buses: [bus], counts: NONE });
          }
  });

  it.each([
    '23#AABB',
    '123#AAB',
    '123#AA123#BB',
    '123#AAcan0 123#BB',
    '(1.0) can0 123#AA(1.1) can0 123#BB',
    '(1.0 can0 123#AA',
    '(10) can0 123#AA',
    '(1.0) can0',
    '(1.0) ca%0 123#AA',
    '(1.0) can0 123#AA BB',
    '123##1000102030405060708',
    't1232AA',
    't1230\x07FF',
    '123#AA $1*0000',
    'hello',
  ])('refuses %j, and counts it once', (line) => {
    expect(listen().hear(`${line}\n`).end()).toMatchObject({ frames: [], counts: { lost: 0, malformed: 1 } });
  });

  it('counts endless input without a line end at once, and reads the line after it', () => {
    const run = listen().hear(...Array(200).fill('A'.repeat(1000)));
    expect(run.counts.malformed).toBe(1);
    expect(run.hear('123#AA\n124#BB\n')).toMatchObject({ frames: ['124#BB'], counts: { malformed: 1 } });
  });

  it('takes no frame from a line that the start or the end of a connection may have cut', () => {
    const joined = () => listen({ joinsMidLine: true });
    expect(joined().hear('123#AA\n18FF0123#AA\n18FF0123#').end()).toMatchObject({
      frames: ['18FF0123#AA'],
      counts: { malformed: 2 },
    });
    for (const run of [joined().wait(600).hear('123#AA\n'), joined().hear(at(1)), joined().hear('t1231AA\r')])
      expect(run.end().frames).toEqual(['123#AA']);
  });

  it('takes messages without line ends for lines, at once when a few have been whole', () => {
    const frames = range(0, 5).map(numberedFrame);
    expect(listen({ hasMessages: true }).hear(...frames)).toMatchObject({ frames, counts: NONE });
    expect(listen({ hasMessages: true }).hear('123#AA\n124#BB').wait(300).frames).toEqual(['123#AA', '124#BB']);
    expect(listen({ hasMessages: true }).hear('122#', '123#AA', '12?#', '124#BB').wait(300)).toMatchObject({
      frames: ['122#', '123#AA', '124#BB'],
      counts: { malformed: 1 },
    });
  });

  it('makes no short frame from a gateway that cuts lines, when the rest is late or lost', () => {
    const run = listen({ hasMessages: true }).hear('123#AA', 'BB\n123#CC').wait(1000).hear('DD\n123#EE', '124#0102\n');
    expect(run.end()).toMatchObject({ frames: ['123#AABB', '123#CCDD', '124#0102'], counts: { malformed: 1 } });
  });
});

describe('sequence numbers', () => {
  it.each([false, true])('account for each line once through a bad radio (messages: %s)', (hasMessages) => {
    for (let seed = 1; seed <= 10; seed++) {
      const { pieces, spoilt } = throughBadRadio(
        range(0, 1000).map((number) => numberedLine(number)),
        seed,
      );
      const run = listen({ hasMessages }).stream(pieces, 4).end();
      const whole = range(0, 1000).filter((number) => !spoilt.has(number));
      expect(run.frames).toEqual(whole.map(numberedFrame));
      expect(run.counts).toEqual({ lost: spoilt.size, malformed: 0 });
      expect(run.warnings).toEqual([]);
    }
  });

  it.each([0, 65_000, 2 ** 32 - 500])('hold through dropped, repeated and overtaken messages, from %i on', (first) => {
    for (let seed = 1; seed <= 10; seed++) {
      const random = seededRandom(seed);
      const wrap = first === 65_000 ? 2 ** 16 : 2 ** 32;
      const arrivals = range(0, 1000).flatMap((number) => {
        const isSpared = number === 0 || number === 999;
        const copies = isSpared ? 1 : [0, 2, 1, 1, 1, 1, 1, 1][Math.floor(8 * random())];
        const text = numberedLine(number, (first + number) % wrap);
        return range(0, copies).map(() => ({ text, due: number + (isSpared ? 0 : random() ** 8 * 300) }));
      });
      const messages = arrivals.sort((a, b) => a.due - b.due).map(({ text }) => text);
      const { frames, counts, warnings } = listen({ hasMessages: true }).stream(messages).end();
      expect(frames).toEqual([...new Set(frames)].sort());
      expect([frames.length + counts.lost, counts.malformed, warnings]).toEqual([1000, 0, []]);
      expect(frames.length).toBeGreaterThan(700);
    }
  });

  it('put overtaken lines in order without a loss', () => {
    const run = listen({ hasMessages: true }).stream([0, 3, 2, 1, 2, 4].map((number) => untimed(number)));
    expect(run).toMatchObject({ frames: range(0, 5).map(numberedFrame), counts: NONE });
  });

  it('count nothing from before a late viewer joined, except what arrives too late', () => {
    expect(listen().hear(untimed(90_000), untimed(90_001)).end().counts).toEqual(NONE);
    expect(listen({ hasMessages: true }).hear(untimed(7), untimed(6), untimed(8)).end().counts.lost).toBe(1);
  });

  it('count noise between lines, and damage after the last line, as malformed', () => {
    const run = listen().hear(untimed(0), 'booting\n', untimed(1), untimed(2).replace('123', '124')).wait(2000);
    expect(run.receiver.reception).toMatchObject({ isSealed: true, malformed: 2, ageSeconds: 2 });
    expect(run.end().counts).toEqual({ lost: 0, malformed: 2 });
  });

  it('count an outage across a reconnection, and across the wrap of 16 bits', () => {
    const line = (number) => numberedLine(number, number % 2 ** 16);
    const run = listen().stream(range(60_000, 62_000).map(line)).hear(line(62_000).slice(0, 20));
    run.receiver.disconnect();
    expect(run.wait(8000).hear(line(70_000)).end()).toMatchObject({
      counts: { lost: 8000, malformed: 0 },
      warnings: [],
    });
  });

  it.each([50, 3000, 40_000, 65_500, 900_000])('follow a restart after line %i', (last) => {
    const run = listen().stream(range(last - 40, last).map((number) => numberedLine(number + 5000, number)));
    run.wait(300).stream(range(3, 2000).map((number) => numberedLine(number)));
    expect(run.end()).toMatchObject({ counts: { lost: 3, malformed: 0 }, warnings: [expect.stringMatching('again')] });
    expect(run.frames).toHaveLength(40 + 1997);
    expect(run.intervals().every((interval) => interval >= 0)).toBe(true);
  });

  it.each([0, 2])('follow a restart that repeats the very same lines, heard from line %i on', (first) => {
    const lines = range(0, 300).map((number) => untimed(number));
    const run = listen().stream(lines, 10).wait(2000).stream(lines.slice(first), 10).end();
    expect([run.frames.length, run.counts.lost]).toEqual([600 - first, first]);
  });

  it('take no line from before a restart for a gap', () => {
    const lines = [untimed(90_000), untimed(0), untimed(90_001), untimed(1)];
    expect(listen({ hasMessages: true }).stream(lines).end().counts.lost).toBe(1);
  });

  it('invent no loss when another sender takes over, and warn of two at once', () => {
    const run = listen().hear(untimed(5), untimed(3e9), untimed(6e6), untimed(3e9 + 1));
    expect(run.counts).toEqual(NONE);
    expect(run.warnings.at(-1)).toContain('two senders');
  });

  it('keep the first part of a line until its rest comes, however late', () => {
    const run = listen({ hasMessages: true }).hear(untimed(0), untimed(1).slice(0, 8)).wait(3000);
    expect(run.hear(untimed(1).slice(8))).toMatchObject({ frames: [0, 1].map(numberedFrame), counts: NONE });
  });

  it.each([false, true])(
    'are given up, with a warning, when the sender stops using them (messages: %s)',
    (hasMessages) => {
      const run = listen({ hasMessages }).hear(untimed(0), ...Array(25).fill(hasMessages ? '123#AA' : '123#AA\n'));
      expect([run.frames.length, run.counts.malformed, run.receiver.reception.isSealed]).toEqual([7, 19, false]);
      expect(run.warnings).toEqual([expect.stringContaining('cannot be counted')]);
    },
  );
});

describe('times', () => {
  const every10 = (start, end) => range(start, end).map((number) => at(10 * number));

  it("keep the sender's intervals through jitter", () => {
    const random = seededRandom(1);
    const run = listen();
    for (const [number, line] of every10(0, 1500).entries())
      run.wait(Math.max(0, 10 * number + 80 * random() ** 4 - run.now())).hear(line);
    expect(new Set(run.end().intervals())).toEqual(new Set([10]));
  });

  it.each([1, 5])('put a backlog into its own gap, when it comes at a line each %i ms', (ms) => {
    const run = listen().stream(every10(0, 100), 10).wait(30_000);
    expect(run.hear(at(1000)).receiver.reception.ageSeconds).toBe(30);
    run.stream(every10(101, 3000), ms);
    expect(new Set(run.end().intervals())).toEqual(new Set([10]));
  });

  it('end a backlog that comes first at the present', () => {
    const run = listen().stream(every10(0, 3000), 0.1).stream(every10(3000, 3100), 10);
    expect(new Set(run.intervals())).toEqual(new Set([10]));
    expect(run.now() - run.times.at(-1)).toBeLessThanOrEqual(20);
  });

  it('wait for the rest of a first backlog that stalls', () => {
    const run = listen().hear(at(0)).wait(300).stream(every10(1, 500), 0.1).wait(300).stream(every10(500, 1000), 0.1);
    expect(new Set(run.wait(500).intervals())).toEqual(new Set([10]));
  });

  it('stay in order, with a warning, if the first backlog takes too long to wait for', () => {
    const run = listen().stream(every10(0, 2000), 5).end();
    expect(run.intervals().slice(0, 1000)).toEqual(Array(1000).fill(10));
    expect(Math.min(...run.intervals())).toBe(5);
    expect(run.warnings[0]).toContain('recorded too short');
  });

  it.each([-3_600_000, -2000, 5000, 1.7e12])('go on at the present after a step of %i ms', (step) => {
    const lines = range(0, 100).map((number) => at(4e6 + 10 * number + (number < 50 ? 0 : step)));
    const run = listen().stream(lines, 10).end();
    expect(new Set(run.intervals())).toEqual(new Set([10]));
    expect([run.frames.length, run.counts]).toEqual([100, NONE]);
  });

  it.each([-3000, 400, 9e6])('refuse a line whose time is garbled by %i ms, and move no other', (error) => {
    const lines = range(0, 100).map((number) => at(5000 + 10 * number + (number === 50 ? error : 0)));
    const run = listen().stream(lines, 10).end();
    expect(run.times).toEqual(range(0, 100).flatMap((number) => (number === 50 ? [] : 10 * number)));
    expect(run.counts.malformed).toBe(1);
  });

  it.each([0.99, 1.01])("take out the drift of a sender's clock that runs at %f", (pace) => {
    const run = listen().stream(
      range(0, 3000).map((number) => at(100 * number * pace)),
      100,
    );
    expect(Math.abs(run.now() - 100 - run.times.at(-1))).toBeLessThan(100);
    expect(Math.max(...run.intervals().map((interval) => Math.abs(interval - 100)))).toBeLessThan(3);
  });

  it('come back to the present after a restart that looks like a backlog, and say so', () => {
    const run = listen().stream(every10(0, 100), 10).wait(60_000).stream(every10(200, 1000), 10);
    expect(run.receiver.reception.ageSeconds).toBe(0);
    expect(run.warnings).toEqual([expect.stringContaining('later than before')]);
  });

  it('are those of arrival if the clock of the sender stands still', () => {
    expect(
      listen()
        .stream(Array(40).fill(at(0)), 100)
        .times.at(-1),
    ).toBe(3900);
  });

  it("follow SLCAN's stamps across their minute", () => {
    expect(listen().hear('t1230EA56\r', 't12300000\r', 't1230000A\r').end().intervals()).toEqual([10, 10]);
  });
});

describe('bus names', () => {
  const lines = (name, count, frame = '123#AA') => Array(count).fill(`${name} ${frame}\n`);

  it('make no bus from a garbled name, even if the damage repeats', () => {
    const run = listen().stream(range(0, 10).flatMap(() => [...lines('can0', 99), ...lines('can1', 1)]));
    expect(run.wait(5000)).toMatchObject({ names: ['can0'], counts: { malformed: 10 } });
  });

  it('add a busy bus, and a slow one with IDs of its own, with all their frames', () => {
    const slow = range(0, 3).flatMap(() => [...lines('can0', 200), ...lines('slow', 1, '700#')]);
    const run = listen().stream([...slow, ...lines('can1', 3)]);
    expect([run.names, run.frames.length, run.counts]).toEqual([['can0', 'slow', 'can1'], 606, NONE]);
  });

  it('are taken at once if they are listed, and others are refused', () => {
    const run = listen({ buses: ['a', 'b'] }).hear('c 123#\n', 'b 123#\n', '123#\n');
    expect(run).toMatchObject({ buses: ['b', 'a'], counts: { malformed: 1 } });
  });

  it('are limited to 32, and frames of further ones count as lost', () => {
    const run = listen().hear(...range(0, 40).map((number) => `${sealLine(`Kühlung${number} 123#`, number)}\n`));
    expect([run.names.at(-1), run.frames.length, run.counts.lost]).toEqual(['Kühlung31', 32, 8]);
  });
});

describe('addresses', () => {
  it.each([
    ['lines:tcp://:3333', 'host and port'],
    ['lines:tcp://car:99999', 'host and port'],
    ['lines:udp://car:5006', "this computer's"],
    ['lines:tcp:car:3333', 'look like'],
    ['lines:http://car', 'look like'],
    ['lines:mqtt://pit', 'one topic'],
    ['lines:mqtt://pit/car/#', 'one topic'],
    ['lines:mqtt://pit/car?ca=/etc/ca.pem', 'mqtts://'],
    ['lines:udp://:5006?baud=9600', 'serial port'],
    ['lines:COM5?baud=0', 'above 0'],
    ['lines:COM5?buses=', 'list of names'],
    ['lines:COM5?bitrate=500k', 'no option'],
  ])('refuses %s', (address, reason) => expect(() => createLink(address, [])).toThrow(reason));

  it.each([
    ['lines:mqtts://crew:h0rn%40t@pit:8883/car', 'lines:mqtts://crew@pit:8883/car', 'h0rn@t'],
    ['lines:mqtt://crew:a/b?c#d:e@f%@pit/car', 'lines:mqtt://crew@pit/car', 'a/b?c#d:e@f%'],
    ['lines:mqtt://me@uni.edu://x@pit/car', 'lines:mqtt://me@uni.edu@pit/car', '//x'],
    ['mqtt://crew:secret@pit/car', 'mqtt://crew@pit/car', 'secret'],
    ['lines:crew:secret@pit/car', 'lines:crew@pit/car', 'secret'],
    ['lines:mqtt://pit/car?password=secret', 'lines:mqtt://pit/car?password=', undefined],
    ['lines:mqtt://crew@pit:1883/car', 'lines:mqtt://crew@pit:1883/car', undefined],
    ['sim:C:\\me@uni\\car.dbc', 'sim:C:\\me@uni\\car.dbc', undefined],
  ])('takes the password out of %s', (address, shown, password) => {
    expect([withoutPassword(address), passwordOf(address)]).toEqual([shown, password]);
  });

  it.each([
    'lines:COM5?baud=57600&buses=can0,can1',
    'lines:tcp://192.168.4.1:3333',
    'lines:udp://:5006',
    'lines:udp://127.0.0.1:5006',
    'lines:mqtt://crew:a%2Fb%40@pit/car',
    'lines:mqtts://me%40uni@pit:8883/car%40track/frames?ca=C:\\a%26b\\ca.pem',
  ])('fills the dialog from %s, and makes it again', (address) => {
    expect(addressOfTelemetry(telemetryOf(address))).toBe(address);
  });
});
