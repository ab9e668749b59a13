import { board, car, fault, signal, tx } from './per';

// A small PER car, with builders of its frames in the form that `cansend` takes.

const scaled = (name, type, scale, unit) => signal(name, type, { scale, unit });
const message = (name, id, signals) => tx(name, { msg_id_override: id, msg_period: 100, signals });

export const RACE_CAR = car([
  board(
    'BMS',
    {
      tx: [
        message('pack', '0x100', [
          scaled('voltage', 'uint16_t', 0.1, 'V'),
          scaled('current', 'int16_t', 0.1, 'A'),
          signal('gear', 'uint8_t', { choices: ['park', 'drive', 'reverse'] }),
          signal('contactor', 'bool'),
        ]),
        message('cell', '0x101', [scaled('volts', 'uint16_t', 0.001, 'V'), signal('module_num'), signal('cell_num')]),
        message('imu', '0x102', [scaled('X_axis', 'int16_t', 0.01, 'g'), scaled('Y_axis', 'int16_t', 0.01, 'g')]),
        message('gps', '0x103', [
          scaled('latitude', 'int32_t', 1e-7, 'deg'),
          scaled('longitude', 'int32_t', 1e-7, 'deg'),
        ]),
      ],
    },
    { faults: [fault('overheat', { priority: 'fatal', lcd_message: 'Pack too hot' }), fault('leak')] },
  ),
]);

const bytes = (size, ...values) =>
  values
    .map((value) =>
      Buffer.from(Int32Array.of(Math.round(value)).buffer)
        .toString('hex', 0, size)
        .toUpperCase(),
    )
    .join('');

export const pack = (volts, amps = 0, gear = 0) =>
  `100#${bytes(2, 10 * volts, 10 * amps)}${bytes(1, gear, Number(gear > 0))}`;
export const cell = (module, number, volts) => `101#${bytes(2, 1000 * volts)}${bytes(1, module, number)}`;
export const imu = (forward, left) => `102#${bytes(2, 100 * forward, 100 * left)}`;
export const gps = (latitude, longitude) => `103#${bytes(4, 1e7 * latitude, 1e7 * longitude)}`;
export const faultEvent = (index, value, state) => `001#${bytes(2, index, value)}${bytes(1, state)}`;
export const faultSync = (bits) => `002#${bytes(1, bits)}`;

/** `timed` holds pairs of milliseconds and a frame. */
export const candump = (timed) =>
  timed.map(([ms, frame]) => `(${(1_700_000_000 + ms / 1000).toFixed(6)}) can0 ${frame}\n`).join('');

/** Pairs for `candump`, one for each `step` from `from` up to, but without, `to`. */
export const every = (step, from, to, frameAt) =>
  Array.from({ length: Math.ceil((to - from) / step) }, (_, n) => [from + n * step, frameAt(from + n * step)]);

export const byTime = (...parts) => parts.flat().sort((a, b) => a[0] - b[0]);

export const alarm = (name, rest) => ({ name, latchMs: 0, unlatchMs: 0, priority: 'error', ...rest });
export const channel = (name, expression, unit = '') => ({ name, expression, unit });
export const CELLS = { series: 'MAIN/cell/volts', by: ['module_num', 'cell_num'] };

/** A workspace's named signal: the first byte of the ID on can0, unless told. */
export const namedSignal = (name, id, rest = {}) => ({
  ...{ name, bus: 'can0', id, frameLength: 8, startBit: 0, length: 8, byteOrder: 'little', isSigned: false },
  ...{ scale: 1, offset: 0, unit: '', ...rest },
});
