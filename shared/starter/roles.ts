// Guesses what signals measure, by the usual words of their paths and by their units. No rule names one team's signal.
import type { SeriesInfo } from '../api/results';
import { anyWord, wordsOf } from '../text/words';

const UNITS = {
  voltage: /^(?:v|volts?|v ?dc)$/i,
  cellVoltage: /^m?v(?:olts?| ?dc)?$/i,
  current: /^(?:a|amps?|amperes?|a ?dc)$/i,
  percent: /^(?:%|pct|percent(?:age)?)$/i,
  speed: /^(?:km\/?hr?|kph|kmph|mph|m\/s)(?: |$)/i,
  rotation: /^(?:rpm|1\/min|rev\/min|rad\/s)$/i,
  temperature: /^(?:(?:°|º|deg(?:rees?)?)? ?[CF]|K|celsius|℃)$/i,
  acceleration: /^(?:m?g|m\/s(?:\^?2|²|\/s))$/i,
  angle: /^(?:°|deg(?:rees?)?)$/i,
  pedal: /^(?:%|pct|percent(?:age)?|bar|psi|[km]pa)$/i,
};

const PACK = 'pack|batt(?:ery)?|bat|bms|ams|hv|accu(?:mulator)?|tractive|ts';
const CELL = 'cells?|modules?|segments?|bricks?';
const VOLTS = 'volts?|voltages?|v';
const AMPS = 'current|curr|amps?|i';
const TEMPERATURE = 'temps?|temperatures?|tmp|therms?|thermistors?';
const HIGHEST = 'max(?:imum)?|high(?:est)?|hottest';
const LOWEST = 'min(?:imum)?|low(?:est)?';
const LOW_VOLTAGE = 'lv|glv|aux|sli|12 v|24 v|supply';
const SPEED = 'speeds?|spd|velocity|vel';
const INVERTER = 'inverter|igbt|controller|mosfet';
const CORNER = 'wheels?|whl|fl|fr|rl|rr|front|rear';

/** What is asked for, allowed, or said about a value is not its measurement. */
const NO_MEASUREMENT = anyWord(
  'limits?|lim|targets?|tgt|set|setpoints?|commands?|cmd|requests?|req|demand|desired|expected|threshold|nominal',
  'offset|gain|bias|accuracy|validity|valid|quality|errors?|faults?|config|debug|raw|id|index|num|count(?:er)?',
);
const LESS_LIKELY = anyWord('charg(?:er|ing)|offboard|backup|redundant|filtered|estimated?|initial|final|freeze|frz');

interface Rule {
  readonly unit: RegExp;
  /** A signal without a unit needs these words too. Without this, it needs the unit. */
  readonly unitless?: RegExp;
  /** Each must be in the path. */
  readonly needs: readonly RegExp[];
  readonly never?: RegExp;
  /** Each one that is in the path makes a signal likelier. */
  readonly likes?: readonly RegExp[];
}

function temperatureOf(part: string, never: string): Rule {
  return {
    unit: UNITS.temperature,
    unitless: anyWord(TEMPERATURE),
    needs: [anyWord(part)],
    never: anyWord(never, LOWEST, 'ambient|internal|board|pcb|die|delta'),
    likes: [anyWord(HIGHEST)],
  };
}

function cellVoltage(end: string): Rule {
  return { unit: UNITS.cellVoltage, unitless: anyWord(VOLTS), needs: [anyWord('cells?|bricks?'), anyWord(end)] };
}

const NOT_OF_PACK = anyWord(CELL, LOW_VOLTAGE, HIGHEST, LOWEST, 'fans?|pumps?|charging (?:/ )?(?:voltage|current)$');
const DC_BUS = anyWord('dc|(?:bus|link|input) (?:voltage|current)');
const NOT_OF_DC_BUS = anyWord(CELL, LOW_VOLTAGE, HIGHEST, LOWEST, 'charger?|charging|dc dc|ac');
const IS_ACCELERATION = /\baccel(?!erator)|\bacc\b/;

const RULES = {
  packVoltage: {
    unit: UNITS.voltage,
    unitless: anyWord('volts?|voltage'),
    needs: [anyWord(PACK)],
    never: NOT_OF_PACK,
    likes: [anyWord('pack|total'), anyWord(VOLTS)],
  },
  packCurrent: {
    unit: UNITS.current,
    unitless: anyWord('current$|amps$'),
    needs: [anyWord(PACK)],
    never: NOT_OF_PACK,
    likes: [anyWord('pack|total'), anyWord(AMPS)],
  },
  /** As an inverter measures them. */
  dcVoltage: { unit: UNITS.voltage, needs: [DC_BUS], never: NOT_OF_DC_BUS },
  dcCurrent: { unit: UNITS.current, needs: [DC_BUS], never: NOT_OF_DC_BUS },
  stateOfCharge: {
    unit: UNITS.percent,
    unitless: /(?:soc|charge)$/,
    needs: [anyWord('soc|state of charge')],
    never: anyWord(CELL, LOW_VOLTAGE, HIGHEST, LOWEST),
    likes: [anyWord(PACK), anyWord('pack|bms')],
  },
  lowestCellVoltage: cellVoltage(LOWEST),
  highestCellVoltage: cellVoltage(HIGHEST),
  speed: {
    unit: UNITS.speed,
    unitless: anyWord('(?:vehicle|veh|car|ground|gps) (?:speed|spd)$'),
    needs: [anyWord(SPEED, 'vs')],
    never: anyWord(
      `(?:${CORNER})(?!.* vehicle speed$)`,
      HIGHEST,
      LOWEST,
      'rel(?:ative)?|wind|cruise|vertical|lateral|north|east|down|[nedyz]$',
    ),
    likes: [anyWord('vehicle|veh|car|ground'), /\b(?:speed|spd)$/, /\/ (?:speed|vs)$/, anyWord('speed|spd')],
  },
  wheelSpeed: {
    unit: new RegExp(`${UNITS.speed.source}|${UNITS.rotation.source}`, 'i'),
    needs: [anyWord(CORNER), anyWord(SPEED, '(?:wheels?|whl)(?:speed)?')],
    never: anyWord('motors?|steering|fans?'),
  },
  motorSpeed: {
    unit: UNITS.rotation,
    unitless: anyWord('(?:motor|engine) (?:rpm|speed)$'),
    needs: [anyWord('motors?|engine|eng|inverter|inv[a-d]?')],
    never: anyWord('fans?|pumps?|ac|idle?', HIGHEST, LOWEST),
    likes: [anyWord('motors?|engine')],
  },
  accelerator: {
    unit: UNITS.percent,
    unitless: anyWord('pedals?|throttle|apps'),
    needs: [/\b(?:accelerator|throttle|apps|tps|(?:accel|acc|gas) pedal|pedal pos(?:ition)?)\b[^/]*$/],
    never: /\b(?:brake|clutch|regen)\b[^/]*$/,
    likes: [anyWord('pedals?|apps')],
  },
  brake: {
    unit: UNITS.pedal,
    unitless: anyWord('pedals?|pressure|position'),
    needs: [/\b(?:brakes?|brk|bse)\b[^/]*$/],
    never: anyWord('park(?:ing)?|hand|lights?|lamp|bal(?:ance)?|wear|torque|state|status', TEMPERATURE),
    likes: [anyWord('pedals?'), anyWord('pedals?|pressure')],
  },
  batteryTemperature: temperatureOf(`${PACK}|cells?`, `${LOW_VOLTAGE}|coolant|charger`),
  motorTemperature: temperatureOf('motors?|engine|eng|stator|winding', `(?:${INVERTER})(?!.*motor)|coolant|oil|air`),
  inverterTemperature: temperatureOf(INVERTER, `motor(?!.*(?:${INVERTER}))|coolant`),
  coolantTemperature: temperatureOf('coolant|water|radiator', 'air'),
  latitude: {
    unit: UNITS.angle,
    unitless: /./,
    needs: [/\b(?:latitude\b[^/]*|(?:gps)?lat(?: deg(?:rees)?)?)$/],
    never: IS_ACCELERATION,
    likes: [anyWord('gps|gnss')],
  },
  longitude: {
    unit: UNITS.angle,
    unitless: /./,
    needs: [/\b(?:longitude\b[^/]*|(?:gps)?(?:long?|lng)(?: deg(?:rees)?)?)$/],
    never: IS_ACCELERATION,
    likes: [anyWord('gps|gnss')],
  },
  longitudinalAcceleration: {
    unit: UNITS.acceleration,
    unitless: IS_ACCELERATION,
    needs: [/\b(?:long?|longitudinal|(?:acc|accel|a)?x|element 0)\b[^/]*$/],
    never: anyWord(HIGHEST, LOWEST),
  },
  lateralAcceleration: {
    unit: UNITS.acceleration,
    unitless: IS_ACCELERATION,
    needs: [/\b(?:lat|lateral|(?:acc|accel|a)?y|element 1)\b[^/]*$/],
    never: anyWord(HIGHEST, LOWEST),
  },
} satisfies Record<string, Rule>;

export type Role = keyof typeof RULES;

/** The second of each pair comes from the same sensor as the first. */
const PAIRS = [
  ['latitude', 'longitude'],
  ['longitudinalAcceleration', 'lateralAcceleration'],
] as const;

export interface Candidate {
  readonly series: SeriesInfo;
  /** Higher is likelier. */
  readonly score: number;
}

/** The likeliest first. */
export type Candidates = Record<Role, readonly Candidate[]>;
export type Roles = Partial<Record<Role, SeriesInfo>>;
export type HasData = (id: string) => boolean;

const ROLES = Object.keys(RULES) as Role[];

/** With ` / ` between the levels. */
function pathWords({ id, plainId = id }: SeriesInfo): string {
  return plainId
    .replace(/\[(\d+)\]$/, ' element $1')
    .split('/')
    .map(wordsOf)
    .join(' / ');
}

function scoreOf({ unitless, needs, never, likes = [] }: Rule, words: string, hasUnit: boolean): number | undefined {
  const name = words.slice(words.lastIndexOf('/') + 1);
  if (!hasUnit && !unitless?.test(name)) return undefined;
  if (!needs.every((needed) => needed.test(words)) || never?.test(words)) return undefined;
  // The first level of a longer path is often a file's name, which says nothing about one signal.
  if (NO_MEASUREMENT.test(words.split('/').slice(-2).join('/'))) return undefined;
  const liked = likes.filter((like) => like.test(words)).length;
  return (hasUnit ? 8 : 0) + 2 * liked - (LESS_LIKELY.test(words) ? 5 : 0);
}

/** For each role, the series that could have it. */
export function findCandidates(list: readonly SeriesInfo[]): Candidates {
  const found = Object.fromEntries(ROLES.map((role) => [role, []])) as unknown as Record<Role, Candidate[]>;
  const rolesOfUnit = new Map<string, Role[]>();
  for (const series of list) {
    if (series.sent || series.shape === 'bands') continue;
    const unit = series.unit.trim();
    if (!rolesOfUnit.has(unit))
      rolesOfUnit.set(
        unit,
        ROLES.filter((role) => (unit === '' ? 'unitless' in RULES[role] : RULES[role].unit.test(unit))),
      );
    let words: string | undefined;
    for (const role of rolesOfUnit.get(unit)!) {
      const score = scoreOf(RULES[role], (words ??= pathWords(series)), unit !== '');
      if (score !== undefined) found[role].push({ series, score });
    }
  }
  for (const role of ROLES) found[role].sort((a, b) => b.score - a.score);
  return found;
}

/** Those that have data, or all if none has. */
export function preferArriving<Item>(items: readonly Item[], hasData: (item: Item) => boolean): readonly Item[] {
  const arriving = items.filter(hasData);
  return arriving.length > 0 ? arriving : items;
}

/** The likeliest series, and those that are just as likely, such as the other three motors' temperatures. */
export function likeliest(candidates: readonly Candidate[], hasData: HasData): SeriesInfo[] {
  const preferred = preferArriving(candidates, ({ series }) => hasData(series.id));
  return preferred.filter(({ score }) => score === preferred[0]!.score).map(({ series }) => series);
}

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

export function chooseRoles(candidates: Candidates, hasData: HasData): Roles {
  const roles: Roles = {};
  for (const role of ROLES) {
    const [series] = likeliest(candidates[role], hasData);
    if (series) roles[role] = series;
  }
  for (const [first, second] of PAIRS) {
    const id = roles[first]?.id;
    if (id === undefined || !roles[second]) continue;
    const nearness = ({ series }: Candidate): number => sharedStart(id, series.id);
    roles[second] = candidates[second].toSorted((a, b) => nearness(b) - nearness(a))[0]!.series;
  }
  return roles;
}

/** The series that most likely has each role. A role that nothing fits is left out. One that `hasData` is preferred. */
export function findRoles(list: readonly SeriesInfo[], hasData: HasData = () => false): Roles {
  return chooseRoles(findCandidates(list), hasData);
}

const OF_BATTERY = anyWord(CELL, PACK);
const NAMED_VOLTAGE = anyWord('volts?|voltages?');
const NAMED_CELL = anyWord(CELL, VOLTS);
const NAMED_TEMPERATURE = anyWord(TEMPERATURE);

/** What a family of a battery's cells measures, if it is one. `path` may have the names of its indexes added. */
export function cellQuantityOf(path: string, unit: string): 'voltage' | 'temperature' | undefined {
  if (unit && !UNITS.cellVoltage.test(unit) && !UNITS.temperature.test(unit)) return undefined;
  const words = wordsOf(path);
  if (!OF_BATTERY.test(words) || NO_MEASUREMENT.test(words.replace(/\b(?:id|index|num)\b/g, ''))) return undefined;
  const name = wordsOf(path.replace(/[/#]+$/, '').replace(/.*\//, ''));
  // A cell monitor also measures its own references and supplies.
  if (unit ? UNITS.cellVoltage.test(unit) && NAMED_CELL.test(name) : NAMED_VOLTAGE.test(name)) return 'voltage';
  return (unit ? UNITS.temperature.test(unit) : NAMED_TEMPERATURE.test(name)) ? 'temperature' : undefined;
}
