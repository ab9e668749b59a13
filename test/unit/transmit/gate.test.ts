import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { TransmitGate } from '../../../electron/transmit/gate';
import { formatFrame, parseFrameToSend as frame } from '../../../shared/can/frame-text';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function setUp({ msPerFrame = 0, canSend = true, beforeSending = () => {} } = {}) {
  const wire = [];
  const events = [];
  const link = {
    buses: ['can0'],
    canSend,
    refuses: ({ data }) => (data.length > 8 ? 'it has no FD' : undefined),
    async send(_, sent) {
      wire.push(formatFrame(sent));
      if (msPerFrame) await new Promise((resolve) => setTimeout(resolve, msPerFrame));
    },
  };
  const gate = new TransmitGate({ beforeSending, happened: (_, kind) => events.push(kind) });
  return { gate, wire, events, to: { linkId: 1, link, bus: 0 }, arm: (owner = 'window') => gate.arm(1, link, owner) };
}

const every = (periodMs, more = {}) => ({ title: 'Fan', periodMs, ...more });

it('refuses to send until it is armed, and arming sends nothing', async () => {
  const { gate, wire, to, arm } = setUp();
  await expect(gate.send(to, frame('123#01'))).rejects.toThrow('can0 is disarmed');
  expect(() => gate.repeat(to, frame('123#01'), every(10))).toThrow('can0 is disarmed');
  arm();
  await vi.advanceTimersByTimeAsync(1000);
  expect(wire).toEqual([]);
  await gate.send(to, frame('123#02'));
  expect(wire).toEqual(['123#02']);
});

it('cannot arm a link that only listens, nor send what a link refuses', async () => {
  expect(setUp({ canSend: false }).arm).toThrow('only listens');
  const { gate, to, arm } = setUp();
  arm();
  await expect(gate.send(to, frame(`123##0${'00'.repeat(12)}`))).rejects.toThrow('it has no FD');
});

it('repeats on its period until the count', async () => {
  const { gate, wire, to, arm } = setUp();
  const onEnd = vi.fn();
  arm();
  gate.repeat(to, frame('123#01'), every(100, { count: 4, onEnd }));
  await vi.advanceTimersByTimeAsync(250);
  expect(wire).toHaveLength(3);
  await vi.advanceTimersByTimeAsync(5000);
  expect(wire).toHaveLength(4);
  expect(onEnd).toHaveBeenCalledOnce();
});

it('gives a running broadcast its new values, and never runs both', async () => {
  const { gate, wire, to, arm } = setUp();
  arm();
  gate.repeat(to, frame('123#01'), every(100));
  await vi.advanceTimersByTimeAsync(50);
  gate.repeat(to, frame('123#02'), every(100));
  await vi.advanceTimersByTimeAsync(250);
  expect(wire).toEqual(['123#01', '123#02', '123#02', '123#02']);
});

it.each([
  ['Stop all', (gate) => gate.stopAll(), true],
  ['disarming', (gate) => gate.disarm(1, 'test'), false],
  ['the owner going away', (gate) => gate.disarmAll('test', 'window'), false],
])('%s ends broadcasts, empties the queue and counts what it held', async (_, stop, staysArmed) => {
  const { gate, wire, events, to, arm } = setUp({ msPerFrame: 10 });
  arm();
  gate.repeat(to, frame('123#01'), every(100));
  const queued = expect(gate.send(to, frame('123#02'))).rejects.toThrow('123#02 was not sent');
  stop(gate);
  await queued;
  expect(gate.isArmed(1)).toBe(staysArmed);
  arm();
  await vi.advanceTimersByTimeAsync(1000);
  expect(wire).toEqual(['123#01']);
  expect(events.filter((kind) => kind === 'unsent')).toHaveLength(1);
});

it('stays armed when another window goes away', () => {
  const { gate, arm } = setUp();
  arm();
  expect(gate.disarmAll('test', 'another window')).toBe(false);
  expect(gate.isArmed(1)).toBe(true);
});

it('sends not one frame after a sleep', async () => {
  let slept = false;
  const { gate, wire, to, arm } = setUp({ beforeSending: () => slept && gate.disarmAll('sleep') });
  arm();
  gate.repeat(to, frame('123#01'), every(100));
  await vi.advanceTimersByTimeAsync(50);
  slept = true;
  await vi.advanceTimersByTimeAsync(1000);
  expect(wire).toEqual(['123#01']);
});

it('builds no backlog on a link that is slower than the period', async () => {
  const { gate, wire, events, to, arm } = setUp({ msPerFrame: 95 });
  arm();
  gate.repeat(to, frame('123#01'), every(10));
  await vi.advanceTimersByTimeAsync(195);
  expect(wire).toHaveLength(2);
  expect(events.filter((kind) => kind === 'unsent')).toHaveLength(18);
});
