import { z } from 'zod';
import { metresBetween } from '../laps/position';
import { DEFAULT_SECTORS, LAP_MEASURES, MAX_LAP_COLUMNS, MAX_SECTORS } from './constants';

const MIN_LINE_METRES = 1;
const MAX_LINE_METRES = 1000;

const series = z.string().max(4096);
const latitude = z.number().refine((degrees) => Math.abs(degrees) <= 90, 'a latitude must be from -90 to 90');
const longitude = z.number().refine((degrees) => Math.abs(degrees) <= 180, 'a longitude must be from -180 to 180');

/** Its two ends, in degrees. */
export const LINE = z.tuple([latitude, longitude, latitude, longitude]).refine((line) => {
  const metres = metresBetween({ latitude: line[0], longitude: line[1] }, { latitude: line[2], longitude: line[3] });
  return metres >= MIN_LINE_METRES && metres <= MAX_LINE_METRES;
}, `its ends must be ${MIN_LINE_METRES} to ${MAX_LINE_METRES} m apart`);

/** For energy, `series` is the current. */
const COLUMN = z
  .strictObject({ measure: z.enum(LAP_MEASURES), series, voltage: series.optional() })
  .refine(
    ({ measure, voltage }) => (measure === 'energy') === (voltage !== undefined),
    'give "voltage" for "energy", and only for that',
  );

export const LAP_SETTINGS = z.strictObject({
  source: z.enum(['gps', 'signal', 'markers']).default('gps'),
  /** Without these three, they are found by their names and units. */
  latitude: series.optional(),
  longitude: series.optional(),
  speed: series.optional(),
  /** A beacon or a lap counter. */
  signal: series.optional(),
  /** Without it, Pitwall chooses one for each run. */
  start: LINE.optional(),
  finish: LINE.optional(),
  sectors: z.int().min(0).max(MAX_SECTORS).default(DEFAULT_SECTORS),
  columns: z.array(COLUMN).max(MAX_LAP_COLUMNS).default([]),
});
