import { expect, it } from 'vitest';
import { Intake } from '../../../electron/engine/intake';

function setUp(take) {
  const intake = new Intake({ now: () => 0 });
  intake.engine = { call: (_, delivery) => take(delivery) };
  const add = (count) => {
    for (let frame = 0; frame < count; frame++) intake.frames.add(0, 0, 1, 0, new Uint8Array(0));
  };
  return { intake, add };
}

it('counts the frames of a batch that could not be written, and records that', async () => {
  const deliveries = [];
  const { intake, add } = setUp(async (delivery) => {
    return { shortFrames: 0, problem: deliveries.push(delivery) === 1 ? 'the disk is full' : null };
  });
  add(7);
  await intake.deliver();
  expect([intake.problem, intake.counts.lost]).toEqual(['the disk is full', 7]);
  await intake.deliver(true);
  expect(intake.problem).toBeNull();
  expect(deliveries[1].events).toMatchObject([{ kind: 'lost', count: 7 }]);
});

it('holds a bounded number of frames for an engine that is stuck, and counts the rest', () => {
  const { intake, add } = setUp(() => new Promise(() => {}));
  for (const count of [2_000_001, 5, 6]) {
    add(count);
    void intake.deliver();
  }
  expect([intake.counts.lost, intake.frames.count]).toEqual([11, 0]);
});
