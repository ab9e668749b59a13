// Odyssey and DBC do not define faults. These rules find the signals that are named like faults, and say what their values mean.
import { isDecoded, type Catalog, type Channel, type Message, type Signal } from '../catalog/model';
import { templateText } from '../catalog/template';
import { labelsOf } from '../codec/format-value';
import { anyWord, wordsOf } from '../text/words';
import type { FaultSignal, Priority } from '../workspace/workspace';

const FAULT = 'faults?|faulted|faulty|flt|errors?|err|fail(?:s|ed|ures?)?|alarms?|warn(?:ings?)?|dtcs?|trip(?:ped)?';
const FAULTY = anyWord(
  FAULT,
  'time ?out|wrong|overheat|(?:over|under) ?(?:temp|temperature|volt|voltage|current|speed)|(?:open|short) (?:circuit|wire)',
);
const FAULTY_LABEL = anyWord(FAULT);
/** Words of a signal that handles faults, or that is filler. */
const NO_FAULT = anyWord(
  'reset|clear|ack|acknowledge|mask|enable|suppress|request|req|command|cmd|config|threshold|limit|timer|time$',
  'count(?:er)?|cnt|checksum|crc$|index|mux|reserved?|unused|spare',
);
const NO_FAULT_PLACE = anyWord('timer|commands?|config');
const FAULT_CODE = anyWord('code|state|status|reason|level|flags?|bits|word', '(?:faults?|errors?|err|dtcs?)$');
const HEALTHY = anyWord(
  '(?<!not )(?:ok|okay|good|healthy)',
  `(?:no|not|without) (?:\\w+ )?(?:${FAULT})`,
  `(?:${FAULT}) free`,
);
const HEALTHY_LABEL = new RegExp(`${HEALTHY.source}|\\b(?:none|normal|inactive|idle|off|false|clear(?:ed)?|passed)$`);
/** Such as `Fault_n` and `nFault`. */
const ACTIVE_LOW = new RegExp(`\\b(?:(?:${FAULT}) n$|n (?:${FAULT})\\b)|\\bactive low\\b`);
const UNKNOWN_LABEL = /\b(?:sna|n a|unavailable|not available|unknown)$/;
/** Saves taking apart the names of a large car's other signals. */
const MAY_BE_FAULTY = /fault|flt|err|fail|alarm|warn|dtc|trip|time.?out|wrong|over|under|open|short/i;

/** A signal that the workspace can watch as a fault. */
export interface FaultSource {
  /** Its path as the definitions write it, with `{1}` for an index. */
  readonly series: string;
  readonly message: Message;
  readonly channel: Channel;
  readonly signal: Signal;
}

export interface FaultRule {
  /** Nothing if the value does not tell. */
  readonly isLatched: (value: number | bigint) => boolean | undefined;
  /** When it is latched, such as `not 0`. */
  readonly text: string;
}

const nameOf = (series: string): string => wordsOf(series.replace(/.*\//, ''));
const isFaultLabel = (words: string): boolean =>
  FAULTY_LABEL.test(words) && !HEALTHY_LABEL.test(words) && !UNKNOWN_LABEL.test(words);

/** By its own name, or by the two levels above it. The first level of a longer path may be a file's name. */
function isNamedLikeFault({ series, signal }: FaultSource): boolean {
  if (!MAY_BE_FAULTY.test(series)) return false;
  const levels = series.split('/');
  const place = wordsOf(levels.slice(levels.length > 2 ? 1 : 0, -1).join(' '));
  const name = nameOf(series);
  if (NO_FAULT.test(name) || NO_FAULT_PLACE.test(place)) return false;
  const isAmongFaults = FAULTY_LABEL.test(place);
  if (signal.length === 1) return isAmongFaults || FAULTY.test(name);
  const isChoice = signal.labels !== undefined || FAULT_CODE.test(name);
  return FAULTY_LABEL.test(name) ? isChoice : isAmongFaults && FAULT_CODE.test(name);
}

/** A state machine with a state such as "Fault". */
function hasFaultState({ series, signal: { labels = [] } }: FaultSource): boolean {
  return (
    /stat|mode/i.test(series.slice(series.lastIndexOf('/') + 1)) &&
    labels.some(({ text }) => MAY_BE_FAULTY.test(text) && isFaultLabel(wordsOf(text))) &&
    !NO_FAULT.test(nameOf(series))
  );
}

/** The flags, codes and states of these messages: whole numbers without a unit. PER's own fault messages are left out. */
export function faultSources(messages: readonly Message[]): FaultSource[] {
  return messages.flatMap((message) =>
    message.reportsFaults
      ? []
      : message.channels.flatMap((channel) => {
          const signal = message.signals[channel.signals[0]!]!;
          const isWhole = signal.type !== 'float' && signal.factor === signal.divisor && signal.offset === 0;
          const isPlain = signal.length === 1 || /^(?:|-|bool(?:ean)?|enum|none|n\/a)$/i.test(channel.unit);
          const isUsable = channel.signals.length === 1 && isDecoded(signal) && isWhole && isPlain;
          return isUsable ? { series: templateText(channel.path), message, channel, signal } : [];
        }),
  );
}

export function guessPriority(series: string): Priority {
  const words = wordsOf(series);
  if (anyWord('warn(?:ings?)?|non ?critical|non ?fatal|minor').test(words)) return 'warning';
  return anyWord('fatal').test(words) ? 'fatal' : 'error';
}

/** The signals that are named like faults. */
export function offeredFaults({ messages }: Pick<Catalog, 'messages'>): FaultSignal[] {
  const named = faultSources(messages).filter(
    (source) => !source.message.command && (isNamedLikeFault(source) || hasFaultState(source)),
  );
  return [...new Set(named.map(({ series }) => series))].map((series) => ({ series, priority: guessPriority(series) }));
}

/** Labels decide where they can. Otherwise any value but 0 is a fault, or 0 if the name says that all is well or that the flag is active low. */
export function faultRule(source: FaultSource): FaultRule {
  const labels = [...(labelsOf(source.signal) ?? [])].map(([value, text]) => ({ value, text, words: wordsOf(text) }));
  const unknown = labels.filter(({ words }) => UNKNOWN_LABEL.test(words) && !HEALTHY.test(words));
  const faulty = labels.filter(({ words }) => isFaultLabel(words));
  const healthy = labels.filter(({ words }) => HEALTHY_LABEL.test(words));
  const has = (some: typeof labels, value: number | bigint): boolean => some.some((label) => label.value === value);
  const listed = (some: typeof labels): string => some.map(({ text }) => text).join(' or ');
  const rule = (text: string, isBad: (value: number | bigint) => boolean): FaultRule => ({
    text,
    isLatched: (value) => (has(unknown, value) ? undefined : isBad(value)),
  });

  const isStateMachine = !FAULTY.test(nameOf(source.series));
  if (faulty.length > 0 && (isStateMachine || (healthy.length === 0 && has(faulty, 0))))
    return rule(listed(faulty), (value) => has(faulty, value));
  if (HEALTHY.test(nameOf(source.series))) return rule('0', (value) => Number(value) === 0);
  if (healthy.length > 0) return rule(`not ${listed(healthy)}`, (value) => !has(healthy, value));
  if (ACTIVE_LOW.test(nameOf(source.series))) return rule('0', (value) => Number(value) === 0);
  return rule('not 0', (value) => Number(value) !== 0);
}
