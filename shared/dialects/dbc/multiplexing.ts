import type { MultiplexCondition } from '../../catalog/model';
import type { SourceFile } from '../source-file';
import type { DbcMessage, DbcSignal } from './database';

interface Selection {
  readonly switch: DbcSignal;
  readonly ranges: MultiplexCondition['ranges'];
}

/** What a bare `m3` depends on: the one outer switch, unless a nested one has no signals of its own and might be meant. */
function impliedSwitch(signals: readonly DbcSignal[], of: DbcSignal): DbcSignal | undefined {
  const switches = signals.filter((signal) => signal.isSwitch);
  const [outer, ...rivals] = switches.filter(({ page, selectedBy }) => page === undefined && !selectedBy);
  const mightBeMeant = (nested: DbcSignal): boolean =>
    nested !== outer && !signals.some(({ selectedBy }) => selectedBy?.name === nested.name);
  return rivals.length > 0 || (!of.isSwitch && switches.some(mightBeMeant)) ? undefined : outer;
}

/** The signals whose presence is clear, in file order, each with what selects it. `SG_MUL_VAL_` wins over the marker. */
export function resolveMultiplexing(
  source: SourceFile,
  { signals }: DbcMessage,
): Map<DbcSignal, Selection | undefined> {
  const selections = new Map<DbcSignal, Selection | undefined>();
  const leaveOut = ({ offset, name }: DbcSignal, rule: string, text: string): void =>
    source.report('warning', offset, rule, `${name} is left out: ${text}`, { leftOut: true });
  const implied = new Map<boolean, DbcSignal | undefined>();

  for (const signal of signals.filter(({ isUnclear }) => !isUnclear)) {
    const { selectedBy, page, isSwitch } = signal;
    if (selectedBy) {
      const named = signals.find(({ name }) => name === selectedBy.name);
      if (named) selections.set(signal, { switch: named, ranges: selectedBy.ranges });
      else
        leaveOut(signal, 'dangling-reference', `its switch ${selectedBy.name} does not exist; correct its SG_MUL_VAL_`);
    } else if (page === undefined) selections.set(signal, undefined);
    else {
      if (!implied.has(isSwitch)) implied.set(isSwitch, impliedSwitch(signals, signal));
      const found = implied.get(isSwitch);
      if (found) selections.set(signal, { switch: found, ranges: [[page, page]] });
      else leaveOut(signal, 'no-switch', 'its switch is unclear; mark one signal with M, or name it in an SG_MUL_VAL_');
    }
  }

  const isReachable = (signal: DbcSignal): boolean => {
    for (let steps = 0; steps <= signals.length && selections.has(signal); steps++) {
      const selection = selections.get(signal);
      if (!selection) return true;
      signal = selection.switch;
    }
    return false;
  };
  for (const signal of [...selections.keys()].filter((candidate) => !isReachable(candidate))) {
    leaveOut(signal, 'no-switch', 'its switch is left out, or depends on itself; correct that switch');
    selections.delete(signal);
  }
  return selections;
}
