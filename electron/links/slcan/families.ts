import { UserError } from '../../../shared/errors';

export type Family = 'weact' | 'elmue' | 'canable2' | 'canable1' | 'lawicel' | 'unknown';

/** Goes by the reply to `V`, since three dialects share one USB ID. */
export function familyOf(version: string): Family {
  if (version.startsWith('WeAct')) return 'weact';
  if (version.startsWith('+Board')) return 'elmue';
  if (/canable2/i.test(version)) return 'canable2';
  if (/canable|cantact/i.test(version)) return 'canable1';
  return /^V.{4}$/.test(version) ? 'lawicel' : 'unknown';
}

/** These choose listen-only with `M1` before `O`; the others with `L` in its place. */
export function hasModeCommand(family: Family): boolean {
  return family !== 'lawicel' && family !== 'unknown';
}

const PRESETS = new Map([
  [10_000, 'S0'],
  [20_000, 'S1'],
  [50_000, 'S2'],
  [100_000, 'S3'],
  [125_000, 'S4'],
  [250_000, 'S5'],
  [500_000, 'S6'],
  [1_000_000, 'S8'],
]);

/** What `S7` gives. On a CANable 2 it is no usable rate. */
const SEVENTH_PRESET: Record<Family, number | null> = {
  lawicel: 800_000,
  elmue: 800_000,
  weact: 800_000,
  unknown: 800_000,
  canable1: 750_000,
  canable2: null,
};

const DATA_PRESETS = new Map([1, 2, 4, 5].map((megabits) => [megabits * 1e6, `Y${megabits}`]));

function lookUp(presets: Map<number, string>, rate: number, what: string): string {
  const command = presets.get(rate);
  if (command) return command;
  const rates = [...presets.keys()].sort((a, b) => a - b).join(', ');
  throw new UserError(`This adapter has no ${what} of ${rate}. Choose one of ${rates}.`);
}

export function bitrateCommand(family: Family, bitrate: number): string {
  const seventh = SEVENTH_PRESET[family];
  return lookUp(seventh ? new Map([...PRESETS, [seventh, 'S7']]) : PRESETS, bitrate, 'bit rate');
}

export function dataBitrateCommand(family: Family, bitrate: number): string {
  // Neither refuses what it cannot do.
  if (family === 'canable1') throw new UserError('A CANable 1 has no CAN FD. Connect without a data bit rate.');
  const presets = [...DATA_PRESETS].filter(([, command]) => family !== 'canable2' || /[25]/.test(command));
  return lookUp(new Map(presets), bitrate, 'data bit rate');
}
