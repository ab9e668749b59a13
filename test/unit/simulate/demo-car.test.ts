import { expect, it } from 'vitest';
import { demoScript } from '../../../shared/simulate/demo-car';

const script = demoScript();
const read = (name, seconds) => script(...name.split('/'))(seconds);
const TIMES = Array.from({ length: 600 }, (_, tenth) => tenth / 10);

it('moves over the ground as fast as its wheels say, and gains the speed that its accelerometer feels', () => {
  let speed = read('GPS Quality/Speed', 0) / 3.6;
  for (const time of TIMES) {
    const [north, east] = ['Latitude', 'Longitude'].map(
      (axis) => read(`GPS Position/${axis}`, time + 0.01) - read(`GPS Position/${axis}`, time),
    );
    const wheels = (read('Wheel Speeds/FrontLeft', time) + read('Wheel Speeds/FrontRight', time)) / 7.2;
    expect(Math.abs(Math.hypot(north, east * Math.cos(0.7342)) * 11_132_000 - wheels)).toBeLessThan(0.3);
    expect(Math.abs(speed - wheels)).toBeLessThan(1.5);
    for (let step = 0; step < 10; step++) speed += 0.0981 * read('Acceleration/X', time + step / 100);
  }
});

it('never has both pedals down, draws current only on the accelerator, and sags under it', () => {
  for (const time of TIMES) {
    const [accelerator, brake, amps, volts] = [
      'Driver Inputs/Accelerator',
      'Driver Inputs/Brake',
      'Pack Status/Current',
      'Pack Status/Voltage',
    ].map((name) => read(name, time));
    expect([accelerator * brake, amps > 0, accelerator <= 100 && brake <= 100]).toEqual([0, accelerator > 0, true]);
    expect(Math.abs(volts - (196 - 0.068 * amps))).toBeLessThan(2);
  }
});
