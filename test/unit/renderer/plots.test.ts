import { expect, it } from 'vitest';
import { guessAxes } from '../../../renderer/panels/xy/presets';
import { projection } from '../../../shared/laps/position';

const named = (unit, ...ids) => ids.map((id) => ({ id, unit, sent: false }));

it.each([
  [
    [...named('%', 'Pedals/Accelerator'), ...named('g', 'MPU/Accel[0]', 'MPU/Accel[1]', 'MPU/Accel[2]')],
    'MPU/Accel[1]',
    'MPU/Accel[0]',
  ],
  [
    [...named('deg/s', 'V/rate/X_axis', 'V/rate/Y_axis'), ...named('g', 'V/imu/X_axis', 'V/imu/Y_axis')],
    'V/imu/Y_axis',
    'V/imu/X_axis',
  ],
  [named('m/s^2', 'ESP/LatAcc', 'ESP/LongAcc'), 'ESP/LatAcc', 'ESP/LongAcc'],
])('finds the axes of a G-G plot', (list, x, y) => {
  expect(guessAxes('gg', list)).toEqual({ x, y });
});

it('does not take an acceleration for a position', () => {
  const list = [...named('g', 'Imu/acc_lat', 'Imu/acc_long'), ...named('deg', 'Nav/pos_lat', 'Nav/pos_lon')];
  expect(guessAxes('track', list)).toEqual({ x: 'Nav/pos_lon', y: 'Nav/pos_lat' });
});

it('finds a position whose name ends in its unit', () => {
  const list = named('deg', 'Nav/GNSS_LAT_DEG', 'Nav/GNSS_LON_DEG');
  expect(guessAxes('track', list)).toEqual({ x: 'Nav/GNSS_LON_DEG', y: 'Nav/GNSS_LAT_DEG' });
});

it('draws a degree east half as long as a degree north, at 60° north', () => {
  expect(projection(10, 60)(10.001, 60.001).map((metres) => metres.toFixed(1))).toEqual(['55.7', '111.3']);
});
