import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { TransmitGate } from '../../../electron/transmit/gate';
import { formatFrame, parseFrameToSend as frame } from '../../../shared/can/frame-text';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const after = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function setUp({ msPerFrame = 0, canSend = true, beforeSending = () => {}, isFull = () => false } = {}) {
  const wire = [];
  const events = [];
  const link = {
    buses: ['can0'],
    canSend,
    refuses: ({ data }) => (data.length > 8 ? 'it has no FD' : undefined),
    send(_, sent) {
      if (isFull()) return { reason: 'its queue is full', until: after(1) };
      wire.push(formatFrame(sent));
      return msPerFrame ? after(msPerFrame) : Promise.resolve();
    },
  };
  const gate = new TransmitGate({
    beforeSending,
    happened: (_, kind) => events.push(kind),
    unsent: () => events.push('unsent'),
  });
  return { gate, wire, events, to: { linkId: 1, link, bus: 0 }, arm: (owner = 'window') => gate.arm(1, link, owner) };
}

const every = (periodMs, more = {}) => ({ title: 'Fan', key: 'fan', periodMs, ...more });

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

it('offers frames again, in order, while the link is full; but not for long, and not after Stop all', async () => {
  let isFull = true;
  const { gate, wire, to, arm } = setUp({ isFull: () => isFull });
  const send = (text) => gate.send(to, frame(text)).catch(({ message }) => message);
  arm();
  const retried = Promise.all(['001#', '002#'].map(send));
  await vi.advanceTimersByTimeAsync(400);
  isFull = false;
  await vi.advanceTimersByTimeAsync(1);
  expect([await retried, wire]).toEqual([
    [undefined, undefined],
    ['001#', '002#'],
  ]);

  isFull = true;
  const givenUp = Promise.all(['003#', '004#'].map(send));
  await vi.advanceTimersByTimeAsync(510);
  expect(await givenUp).toEqual(['003', '004'].map((id) => `${id}# was not sent: its queue is full.`));
  const stopped = send('005#');
  gate.stopAll();
  isFull = false;
  await vi.advanceTimersByTimeAsync(1000);
  expect([await stopped, wire.length]).toEqual([expect.stringContaining('was stopped'), 2]);
});

it('lets an activity send nothing once it is stopped, though the link stays armed', async () => {
  const { gate, wire, to, arm } = setUp();
  expect(() => gate.begin(to, { title: 'Test' })).toThrow('disarmed');
  arm();
  const activity = gate.begin(to, { title: 'Test' });
  activity.repeat(to, frame('001#'), every(100));
  gate.stopAll();
  await expect(activity.send(to, frame('002#'))).rejects.toThrow('Test was stopped');
  expect(() => activity.repeat(to, frame('002#'), every(100))).toThrow('Test was stopped');
  await vi.advanceTimersByTimeAsync(1000);
  expect([wire, gate.tasks]).toEqual([['001#'], []]);
});

it('keeps to its deadlines when new values come faster than its period', async () => {
  const { gate, wire, to, arm } = setUp();
  arm();
  for (let value = 10; value < 35; value++) {
    gate.repeat(to, frame(`001#${value}`), every(95, { keepsPhase: true }));
    await vi.advanceTimersByTimeAsync(10);
  }
  expect(wire).toEqual(['001#10', '001#19', '001#28']);
});

it('repeats pages side by side, but never beside a raw frame of their ID', () => {
  const { gate, to, arm } = setUp();
  const keysAfter = (...keys) => {
    for (const key of keys) gate.repeat(to, frame('010#'), every(100, { key }));
    return gate.repetitions.map(({ key }) => key);
  };
  arm();
  expect(keysAfter('010/1', '010/10', '01000000')).toEqual(['010/1', '010/10', '01000000']);
  expect(keysAfter('010')).toEqual(['01000000', '010']);
  expect(keysAfter('010/1')).toEqual(['01000000', '010/1']);
});

it("counts the frames of an activity's repeats as its own", async () => {
  const { gate, to, arm } = setUp();
  arm();
  const activity = gate.begin(to, { title: 'Test' });
  activity.repeat(to, frame('001#'), every(100));
  await activity.send(to, frame('002#'));
  await vi.advanceTimersByTimeAsync(250);
  expect(gate.activities).toMatchObject([{ sentCount: 4 }]);
});

it('speaks of a link with two buses as one', () => {
  const { to, arm } = setUp({ canSend: false });
  to.link.buses = ['VCAN', 'MCAN'];
  expect(arm).toThrow('The link of VCAN and MCAN only listens');
});
