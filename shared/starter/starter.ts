import { wordsOf } from '../text/words';
import { panelsIn, type Indexed, type Layout, type SavedPanel, type Tab } from '../workspace/workspace';
import { bringUpTab } from './bring-up';
import { chooseRoles, likeliest, preferArriving, type HasData, type Role, type Roles } from './roles';
import type { CellFamily, Survey } from './survey';

/** Tabs for a car, and the cells that their maps need. It has no alarms, since only the team knows its limits. */
export interface Starter {
  readonly tabs: Tab[];
  readonly indexed: Indexed[];
}

interface Situation {
  readonly hasData: HasData;
  readonly isLogAlone: boolean;
}

/** With fewer values, Bring-up shows the car better. */
const MIN_OVERVIEW_VALUES = 3;
/** What fits a window of 1280 × 720. */
const MAX_TILES = 8;
const TILES_OF_ROW = 4;
const MAX_CORNERS = 4;

const LABELS: Partial<Record<Role, string>> = {
  speed: 'Speed',
  stateOfCharge: 'State of charge',
  packVoltage: 'Pack voltage',
  packCurrent: 'Pack current',
  dcVoltage: 'DC voltage',
  dcCurrent: 'DC current',
  lowestCellVoltage: 'Lowest cell',
  highestCellVoltage: 'Highest cell',
  accelerator: 'Accelerator',
  brake: 'Brake',
  batteryTemperature: 'Battery temp.',
  motorTemperature: 'Motor temp.',
  inverterTemperature: 'Inverter temp.',
  coolantTemperature: 'Coolant temp.',
  motorSpeed: 'Motor speed',
};

const TEMPERATURES = ['batteryTemperature', 'motorTemperature', 'inverterTemperature', 'coolantTemperature'] as const;
/** A car may have several of these parts, and a label must not pass one off as the only one. */
const OF_PARTS: readonly Role[] = [...TEMPERATURES, 'motorSpeed'];

const single = (size: number, ...panels: SavedPanel[]): Layout => ({ size, panels });

/** For the first of several like signals, with the words that set it apart: `Motor temp. FR`. Nothing if those are many. */
function labelAmong(label: string, peers: readonly string[]): string | undefined {
  if (peers.length === 1) return label;
  const [own = [], ...others] = peers.map((id) => wordsOf(id).split(' '));
  const apart = [...new Set(own)].filter((word) => others.some((other) => !other.includes(word))).join(' ');
  const brief = apart.replace(/\b([fr])(?:ront|ear) ([lr])(?:eft|ight)\b/, '$1$2');
  return /^\S+$/.test(brief) ? `${label} ${brief.length <= 2 ? brief.toUpperCase() : brief}` : undefined;
}

/** The signals that were chosen for a car's roles, as tiles and plots. */
class Choice {
  readonly roles: Roles;

  constructor(
    private readonly survey: Survey,
    private readonly hasData: HasData,
  ) {
    this.roles = chooseRoles(survey.candidates, hasData);
  }

  /** The first of these that has data, or else the first that the car has. */
  oneOf(...roles: Role[]): Role[] {
    return preferArriving(this.present(roles), (role) => this.hasData(this.roles[role]!.id)).slice(0, 1);
  }

  present(roles: readonly Role[]): Role[] {
    return roles.filter((role) => this.roles[role]);
  }

  values(roles: readonly Role[]): SavedPanel {
    const items = roles.map((role) => {
      const { id, unit } = this.roles[role]!;
      const label = OF_PARTS.includes(role) ? labelAmong(LABELS[role]!, this.peers(role)) : LABELS[role];
      return { series: id, ...(label && { label }), ...(unit === '%' && { style: 'bar', min: 0, max: 100 }) };
    });
    return { kind: 'values', items };
  }

  plot(roles: readonly Role[]): SavedPanel {
    const series = roles.flatMap((role) => (role === 'wheelSpeed' ? this.peers(role) : this.roles[role]!.id));
    return { kind: 'plot', series };
  }

  cells(quantity: CellFamily['quantity']): CellFamily[] {
    const families = this.survey.cells.filter((family) => family.quantity === quantity);
    return preferArriving(families, ({ probes }) => probes.some(this.hasData)).slice(0, 1);
  }

  private peers(role: Role): string[] {
    return likeliest(this.survey.candidates[role], this.hasData)
      .slice(0, MAX_CORNERS)
      .map(({ id }) => id);
  }
}

function scatters({ latitude, longitude, speed, ...roles }: Roles): SavedPanel[] {
  const across = roles.lateralAcceleration;
  const up = roles.longitudinalAcceleration;
  const color = speed && { color: speed.id };
  return [
    latitude && longitude && { kind: 'xy', mode: 'track', x: longitude.id, y: latitude.id, ...color, isWholeRun: true },
    across && up && { kind: 'xy', mode: 'gg', x: across.id, y: up.id },
  ].filter((panel) => panel !== undefined);
}

function overviewTab(choice: Choice): Tab[] {
  const speed = choice.oneOf('speed', 'wheelSpeed', 'motorSpeed');
  const voltage = choice.oneOf('packVoltage', 'dcVoltage');
  const current = choice.oneOf('packCurrent', 'dcCurrent');
  const pedals = choice.present(['accelerator', 'brake']);
  const temperatures = choice.present(TEMPERATURES);
  const main = [...speed, ...choice.present(['stateOfCharge']), ...voltage, ...current, ...temperatures];
  // Pedals are read best in the plot, so they come late.
  const tiles = [...new Set([...main, ...pedals, ...choice.present(['motorSpeed'])])].slice(0, MAX_TILES);
  const xy = scatters(choice.roles);
  if (tiles.length === 0 || tiles.length + xy.length < MIN_OVERVIEW_VALUES) return [];

  const driving = [...speed, ...pedals, ...current, ...voltage];
  const plotted = driving.length < MIN_OVERVIEW_VALUES ? tiles : driving;
  const signals = { kind: 'signals' };
  const left = xy.length > 0 ? { size: 24, column: [single(52, signals), single(48, ...xy)] } : single(24, signals);
  const plot = choice.plot(plotted);
  const values = choice.values(tiles);
  const row =
    tiles.length > TILES_OF_ROW
      ? [left, single(46, plot), single(30, values)]
      : [left, { size: 76, column: [single(30, values), single(70, plot)] }];
  return [{ name: 'Overview', layout: { row } }];
}

function batteryTab(choice: Choice, cells: readonly CellFamily[]): Tab[] {
  const extremes = choice.present(['lowestCellVoltage', 'highestCellVoltage']);
  if (cells.length + extremes.length === 0) return [];
  const voltage = choice.oneOf('packVoltage', 'dcVoltage');
  const current = choice.oneOf('packCurrent', 'dcCurrent');
  const temperature = choice.present(['batteryTemperature']);
  const tiles = [...voltage, ...current, ...choice.present(['stateOfCharge']), ...temperature, ...extremes].slice(
    0,
    TILES_OF_ROW,
  );
  const plotted = [...(extremes.length > 0 ? extremes : voltage), ...current];
  const plot = choice.plot(plotted.length > 0 ? plotted : tiles);
  const maps = cells.map(({ pattern, quantity }) =>
    single(quantity === 'voltage' ? 56 : 44, { kind: 'cells', family: pattern }),
  );
  if (maps.length === 0)
    return [{ name: 'Battery', layout: { column: [single(30, choice.values(tiles)), single(70, plot)] } }];
  if (tiles.length === 0) return [{ name: 'Battery', layout: { row: maps } }];
  const pack = [single(56, choice.values(tiles)), single(44, plot)];
  return [
    {
      name: 'Battery',
      layout: {
        column: [
          { size: 61, row: maps },
          { size: 39, row: pack },
        ],
      },
    },
  ];
}

function lapsTab(choice: Choice): Tab[] {
  const track = scatters(choice.roles).find(({ mode }) => mode === 'track');
  if (!track) return [];
  const speed = choice.oneOf('speed', 'wheelSpeed', 'motorSpeed');
  const plot = choice.plot([
    ...speed,
    ...choice.present(['accelerator', 'brake']),
    ...choice.oneOf('packCurrent', 'dcCurrent'),
  ]);
  const left = { size: 45, column: [single(50, { kind: 'laps' }), single(50, track)] };
  return [{ name: 'Laps', layout: { row: [left, single(55, plot)] } }];
}

const FAULTS_TAB: Tab = {
  name: 'Faults',
  layout: { column: [single(72, { kind: 'faults' }), single(28, { kind: 'alarms' })] },
};

export function buildStarter(survey: Survey, { hasData, isLogAlone }: Situation): Starter {
  const choice = new Choice(survey, hasData);
  const cells = [...choice.cells('voltage'), ...choice.cells('temperature')];
  const dashboards = [...overviewTab(choice), ...batteryTab(choice, cells), ...lapsTab(choice)];
  const faults = survey.hasFaults ? [FAULTS_TAB] : [];
  const bringUp = bringUpTab(isLogAlone);
  return {
    // The first tab is the one that opens, and it must show the car's values.
    tabs: dashboards.length > 0 ? [...dashboards, ...faults, bringUp] : [bringUp, ...faults],
    indexed: cells.flatMap(({ indexed }) => indexed ?? []),
  };
}

/** A series that the user has given indexes keeps them. */
export function addIndexed(own: readonly Indexed[], added: readonly Indexed[]): Indexed[] {
  return [...own, ...added.filter(({ series }) => !own.some((entry) => entry.series === series))];
}

const contentOf = ({ layout }: Tab): string => JSON.stringify(panelsIn(layout));
const hasFrames = ({ layout }: Tab): boolean => panelsIn(layout).some(({ kind }) => kind === 'frames');

/** Those of a starter's tabs that the user does not have yet, under names that are free. */
export function tabsToAdd(own: readonly Tab[], offered: readonly Tab[]): Tab[] {
  const isThere = (tab: Tab): boolean =>
    own.some((other) => contentOf(other) === contentOf(tab) || (hasFrames(tab) && hasFrames(other)));
  function freeName(name: string, number = 1): string {
    const numbered = number === 1 ? name : `${name} ${number}`;
    return own.some((tab) => tab.name === numbered) ? freeName(name, number + 1) : numbered;
  }
  return offered.filter((tab) => !isThere(tab)).map((tab) => ({ ...tab, name: freeName(tab.name) }));
}
