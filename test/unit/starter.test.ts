import { expect, it } from 'vitest';
import { findRoles } from '../../shared/starter/roles';
import { buildStarter, tabsToAdd } from '../../shared/starter/starter';
import { surveyCar } from '../../shared/starter/survey';
import { WORKSPACE } from '../../shared/workspace/schema';
import { panelsIn } from '../../shared/workspace/workspace';
import { dbc, load, sg } from '../support/catalogs';
import { DBC_CAR, ODYSSEY_CAR, PER_CAR } from '../support/starter-cars';

const starterOf = (catalog, arriving = [], isLogAlone = false) =>
  buildStarter(surveyCar(catalog), { hasData: (id) => arriving.includes(id), isLogAlone });
const panelsOf = ({ tabs }, name, kind) =>
  panelsIn(tabs.find((tab) => tab.name === name).layout).filter((panel) => panel.kind === kind);
const tilesOf = (starter) => panelsOf(starter, 'Overview', 'values')[0].items.map(({ series }) => series);
const mapsOf = (starter) => panelsOf(starter, 'Battery', 'cells').map(({ family }) => family);

it.each([
  [
    'DBC',
    DBC_CAR,
    /\/(Driver\/VehicleSpeed) .*\/SoC .*\/PackVoltage .*\/PackCurrent .*\/MotorTemp .*\/IGBTTemp .*\/AccelPedalPos .*\/BrakePressure$/,
    [expect.stringMatching(/BMS_Cells\/CellVolt#$/)],
  ],
  [
    'Odyssey',
    ODYSSEY_CAR,
    'ECU/Speed AMS/Pack/SOC AMS/Pack/Voltage AMS/Pack/Current AMS/Cells/Hottest ECU/Pedals/Throttle ECU/Pedals/Brake',
    ['AMS/Cells/*/#/Voltage/#', 'AMS/Cells/*/#/Temp/#'],
  ],
  [
    'PER',
    PER_CAR,
    'MAIN/wheel_speed/left MAIN/battery/volts MAIN/battery/amps MAIN/motor_temp/left MAIN/driver/throttle MAIN/driver/brake',
    ['MAIN/cell_report/volts/#/#', 'MAIN/cell_heat/temp/#/#'],
  ],
])('builds an ordinary workspace for a car in %s, with no limits', (_, files, tiles, maps) => {
  const starter = starterOf(load(files));
  const laps = files === PER_CAR ? ['Laps'] : [];
  expect(starter.tabs.map(({ name }) => name)).toEqual(['Overview', 'Battery', ...laps, 'Faults', 'Bring-up']);
  expect(tilesOf(starter).join(' ')).toMatch(tiles);
  expect(mapsOf(starter)).toEqual(maps);
  expect(WORKSPACE.parse({ pitwallWorkspace: 1, ...starter })).toMatchObject({ ...starter, alarms: [], faults: [] });
  expect(JSON.stringify(starter)).not.toMatch(/"(?:low|high)"/);
});

it('gives cells their indexes, plots every wheel, draws the track, and does not call one of two motors the motor', () => {
  const starter = starterOf(load(PER_CAR));
  expect(starter.indexed).toEqual(
    ['MAIN/cell_report/volts', 'MAIN/cell_heat/temp'].map((series) => ({ series, by: ['segment_idx', 'cell_idx'] })),
  );
  expect(panelsOf(starter, 'Overview', 'plot')[0].series).toContain('MAIN/wheel_speed/right');
  expect(panelsOf(starter, 'Overview', 'xy')).toMatchObject([
    { mode: 'track', x: 'MAIN/gnss/lon', y: 'MAIN/gnss/lat' },
  ]);
  expect(panelsOf(starter, 'Overview', 'values')[0].items).toContainEqual({
    series: 'MAIN/motor_temp/left',
    label: 'Motor temp. left',
  });
});

it('prefers a signal that is arriving, but never one of another meaning', () => {
  expect(tilesOf(starterOf(load(PER_CAR), ['MAIN/charging_info/pack_volts']))[1]).toBe('MAIN/charging_info/pack_volts');
  const catalog = load(ODYSSEY_CAR);
  expect(starterOf(catalog, ['Charger/Output/Voltage', 'Dash/Supply/SOC'])).toEqual(starterOf(catalog));
});

it('leaves out what the car lacks, and gives Send no column beside a log alone', () => {
  const catalog = dbc('BO_ 1 Door: 1 N', sg('Angle', '0|8'));
  const columns = (isLogAlone) =>
    starterOf(catalog, [], isLogAlone).tabs.map(({ name, layout }) => [
      name,
      layout.row.map((part) => panelsIn(part)[0].kind),
    ]);
  expect(columns(false)).toEqual([['Bring-up', ['signals', 'plot', 'send']]]);
  expect(columns(true)).toEqual([['Bring-up', ['signals', 'plot']]]);
});

it('adds only the tabs that the user lacks, under free names', () => {
  const { tabs } = starterOf(load(DBC_CAR));
  const own = [
    { name: 'Overview', layout: { panels: [{ kind: 'frames' }] } },
    { ...tabs[1], name: 'Mine' },
  ];
  expect(tabsToAdd(own, tabs).map(({ name }) => name)).toEqual(['Overview 2', 'Faults']);
  expect(tabsToAdd(tabs, tabs)).toEqual([]);
});

const named = (id, unit, rest = {}) => ({ id, unit, sent: false, shape: 'line', ...rest });

it.each([
  ['BMS/Cell 3/Voltage', 'V'],
  ['BMS/Pack/Current_Limit', 'A'],
  ['PDU/12V_Battery/Voltage', 'V'],
  ['Steering/Angle_Speed', 'deg/s'],
  ['Radar/Lead_Rel_Speed', 'm/s'],
  ['GPS/Velocity_N', 'm/s'],
  ['VCU/Brake_Bias', '%'],
  ['GPS/Accuracy_Latitude', ''],
  ['Cabin/Air/Temperature', 'C'],
  ['BMS/Pack/Voltage (sent)', 'V', { sent: true }],
  ['VCU/Brake_Pedal', '', { shape: 'bands' }],
])('gives %s no role', (id, unit, rest = {}) => {
  expect(findRoles([named(id, unit, rest)])).toEqual({});
});

it('takes a temperature for the part that its path names last', () => {
  const list = ['Inverter/Motor/Temperature', 'Motor/Controller/Temperature'].map((id) => named(id, '°C'));
  expect(findRoles(list)).toEqual({ motorTemperature: list[0], inverterTemperature: list[1] });
});

it('takes latitude and longitude from one receiver', () => {
  const list = ['A/Longitude', 'A/Latitude', 'B/Latitude', 'B/Longitude'].map((id) => named(id, 'deg'));
  expect(findRoles(list, (id) => id === 'B/Latitude')).toEqual({ latitude: list[2], longitude: list[3] });
});
