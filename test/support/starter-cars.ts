// One small electric car, written in each dialect with that dialect's habits of naming.
import { sg } from './catalogs';
import { board, car, fault, signal, tx } from './per';

const measured = (name, start, unit, scale = 0.1) => sg(name, `${start}|16`, `(${scale},0) [0|0] "${unit}"`);

export const DBC_CAR = {
  'ev.dbc': [
    'BO_ 1 BMS_Limits: 4 BMS',
    measured('MaxChargeVoltage', 0, 'V'),
    measured('DischargeCurrentLimit', 16, 'A'),
    'BO_ 2 LV_Battery: 2 PDU',
    measured('Voltage', 0, 'V'),
    'BO_ 3 BMS_Main: 6 BMS',
    measured('PackVoltage', 0, 'V'),
    measured('PackCurrent', 16, 'A'),
    measured('SoC', 32, '%'),
    'BO_ 4 Driver: 8 VCU',
    measured('CruiseSetSpeed', 0, 'km/h'),
    measured('VehicleSpeed', 16, 'km/h'),
    measured('AccelPedalPos', 32, '%'),
    measured('BrakePressure', 48, 'bar'),
    'BO_ 5 GPS: 2 GPS',
    measured('Speed', 0, 'm/s'),
    'BO_ 6 Drive: 4 INV',
    measured('MotorTemp', 0, 'degC'),
    measured('IGBTTemp', 16, 'degC'),
    'BO_ 7 BMS_Cells: 8 BMS',
    ...[0, 1, 2, 3].map((cell) => measured(`CellVolt${cell + 1}`, 16 * cell, 'V', 0.001)),
    'BO_ 8 Health: 4 INV',
    sg('OverTemp', '0|1'),
    sg('FaultReset', '1|1'),
    sg('FanOn', '2|1'),
    sg('InterlockOk', '3|1'),
    sg('ErrorCode', '8|8'),
    sg('ErrorCount', '16|8'),
    sg('State', '24|8'),
    'VAL_ 8 ErrorCode 0 "SNA" 1 "No error" 2 "Resolver" ;',
    'VAL_ 8 State 0 "Idle" 1 "Drive" 2 "Fault" ;',
  ].join('\n'),
};

const walk = (min, max) => ({ min, max, inc_min: 1, inc_max: 1, round: true });
const topics = (id, size, fields) => ({
  id,
  sim_freq: 50,
  points: [
    ...fields.map(() => ({ size, sim: walk(0, size === 1 ? 0 : 90) })),
    { size: 8 - ((size * fields.length) % 8), parse: false },
  ],
  fields: fields.map(([name, unit = ''], place) => ({ name, unit, values: [place + 1] })),
});
const cellsOf = (id, kind, lastCell) => ({
  id,
  sim_freq: 5,
  points: [
    { size: 8, sim: walk(0, 3) },
    { size: 8, sim: walk(0, lastCell) },
    { size: 8, format: 'divide10', sim: { min: 3, max: 4.2, inc_min: 0.1, inc_max: 0.1 } },
    { size: 8, sim: walk(20, 50) },
  ],
  fields: [
    { name: `AMS/Cells/${kind}/{1}/Voltage/{2}`, unit: 'V', values: [3] },
    { name: `AMS/Cells/${kind}/{1}/Temp/{2}`, unit: 'C', values: [4] },
  ],
});

export const ODYSSEY_CAR = {
  'car.json': [
    topics('0x10', 8, [
      ['Charger/Output/Voltage', 'V'],
      ['Dash/Supply/SOC', '%'],
    ]),
    topics('0x11', 8, [
      ['AMS/Pack/Voltage', 'V'],
      ['AMS/Pack/Current', 'A'],
      ['AMS/Pack/SOC', '%'],
      ['AMS/Cells/Hottest', 'C'],
    ]),
    topics('0x12', 8, [
      ['ECU/Speed', 'mph'],
      ['ECU/Pedals/Throttle', '%'],
      ['ECU/Pedals/Brake', '%'],
    ]),
    topics('0x13', 1, [['AMS/Faults/Critical/Isolation'], ['AMS/Faults/Non-Critical/Fan'], ['AMS/Balancing']]),
    cellsOf('0x14', 'Left', 5),
    cellsOf('0x15', 'Right', 3),
    {
      id: '0x16',
      points: [{ size: 8 }, { size: 1 }, { size: 7, parse: false }],
      fields: [{ name: 'AMS/Chip/{1}/Faults/Link', unit: '', values: [2] }],
    },
    { id: '0x20', key: 'Pump', points: [{ size: 8, name: 'Duty', default: 0 }] },
  ],
};

const sends = (name, ...signals) =>
  tx(name, {
    msg_period: 50,
    signals: signals.map(([signalName, unit]) => signal(signalName, 'uint8_t', unit ? { unit } : {})),
  });

export const PER_CAR = car([
  board(
    'ACCU',
    {
      tx: [
        sends('charging_info', ['pack_volts', 'V']),
        sends('battery', ['volts', 'V'], ['amps', 'A']),
        sends('cell_report', ['volts', 'V'], ['segment_idx'], ['cell_idx']),
        sends('cell_heat', ['temp', 'C'], ['segment_idx'], ['cell_idx']),
        sends('driver', ['throttle', '%'], ['brake', '%'], ['brake_bias', '%']),
        sends('wheel_speed', ['left', 'rpm'], ['right', 'rpm']),
        sends('motor_temp', ['left', 'C'], ['right', 'C']),
        sends('gnss', ['lat', 'deg'], ['lon', 'deg']),
      ],
    },
    { faults: [fault('overheat')] },
  ),
]);
