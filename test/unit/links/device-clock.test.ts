import { expect, it } from 'vitest';
import { DeviceClock } from '../../../electron/links/device-clock';

const MINUTE = 60e6;

it("tells whole turns of the stamps from the host's clock", () => {
  const clock = new DeviceClock(MINUTE);
  const reads = [
    [59_990_000, 1e6],
    [10_000, 1.021e6],
    [30_000, 121.041e6],
  ];
  expect(reads.map(([stamp, read]) => clock.timeOf(stamp, read))).toEqual([1e6, 1.02e6, 121.04e6]);
});

it.each([100e-6, -100e-6, 0.005])(
  'stays with the host for an hour when the device is off by %d, through late reads and a stall',
  (drift) => {
    const clock = new DeviceClock(MINUTE);
    let [worst, worstInterval, before] = [0, 0, NaN];
    for (let time = 0; time < 3600e6; time += 10_000) {
      // Read every 16 ms, but for one stall.
      const read = time > 100e6 && time < 100.8e6 ? 100.8e6 : Math.ceil((time + 1) / 16_000) * 16_000;
      const mapped = clock.timeOf((Math.floor((time * (1 + drift)) / 1000) * 1000) % MINUTE, read);
      if (time > 60e6)
        [worst, worstInterval] = [
          Math.max(worst, Math.abs(mapped - time)),
          Math.max(worstInterval, Math.abs(mapped - before - 10_000)),
        ];
      before = mapped;
    }
    expect(worst).toBeLessThan(Math.abs(drift) > 0.001 ? 35_000 : 6000);
    expect(worstInterval).toBeLessThan(1100);
  },
);

it('starts anew with a device that has', () => {
  const clock = new DeviceClock(1000 * 2 ** 32);
  expect([clock.timeOf(900e6, 5e6), clock.timeOf(0, 8e6), clock.timeOf(10_000, 8.011e6)]).toEqual([5e6, 8e6, 8.01e6]);
});
