import { Trash2 } from 'lucide-react';
import { useMemo, type FormEvent } from 'react';
import { LONGEST_FIELD } from '../../../shared/analysis/bit-series';
import { namedSeriesId } from '../../../shared/analysis/named-signals';
import type { Signal } from '../../../shared/catalog/model';
import { plainIdOf } from '../../../shared/series/series-id';
import { plural } from '../../../shared/text/plural';
import { problemOfSignalName } from '../../../shared/workspace/signal-name';
import { MAX_SCALE, MOST_RULES, type NamedSignal } from '../../../shared/workspace/workspace';
import { Check } from '../../components/Check';
import { Choice } from '../../components/Choice';
import { IconButton } from '../../components/IconButton';
import { NumberField } from '../../components/NumberField';
import { plotSeries } from '../../state/dock';
import { useKnownSeries } from '../../state/series';
import type { TimeRange } from '../../state/time-range';
import { useWorkspace } from '../../state/workspace';
import { inByteOrder, sharesBits } from './field';
import { FieldPreview, rawSeriesId } from './FieldPreview';
import { removeNamedSignal, saveNamedSignal, useNamedSignals } from './saved-signals';
import type { Draft } from './use-draft';

const BYTE_ORDERS = { little: 'Little-endian', big: 'Big-endian' };

/** Why the draft cannot be saved. */
function useProblem({ signal, savedName }: Draft): string | undefined {
  const others = useNamedSignals().filter((other) => other.name !== savedName);
  const { list } = useKnownSeries();
  const name = signal.name.trim();
  // Math and alarms may use the last part of a path alone. A second series with that ending would stop them.
  const rival = useMemo(() => {
    if (name === savedName) return undefined;
    const ending = `/${name.toLowerCase()}`;
    const own = savedName && namedSeriesId({ name: savedName });
    return list.map(plainIdOf).find((id) => id !== own && `/${id.toLowerCase()}`.endsWith(ending));
  }, [list, name, savedName]);
  if (signal.length > LONGEST_FIELD) return `A field can have ${LONGEST_FIELD} bits at most.`;
  if (signal.scale === 0) return 'The scale cannot be 0.';
  if (others.length >= MOST_RULES) return `There can be ${MOST_RULES} named signals at most.`;
  const taken = others.some((other) => other.name === name) ? namedSeriesId({ name }) : rival;
  return problemOfSignalName(name) ?? (name && taken ? `There is ${taken} already. Choose another name.` : undefined);
}

interface FieldFormProps {
  draft: Draft;
  setDraft: (draft: Draft | undefined) => void;
  /** The frame's signals that have a name already. */
  known: readonly Signal[];
  /** Those of this run that carry the ID. */
  buses: readonly string[];
  range: TimeRange | undefined;
  onSaved: (signal: NamedSignal) => void;
}

export function FieldForm({ draft, setDraft, known, buses, range, onSaved }: FieldFormProps) {
  const { signal, savedName } = draft;
  const problem = useProblem(draft);
  const isSaved = useWorkspace(({ namedSignals }) => namedSignals?.some(({ name }) => name === savedName));
  const set = (changes: Partial<NamedSignal>) => setDraft({ ...draft, signal: { ...signal, ...changes } });
  const overlapped = known.filter((other) => other.name !== savedName && sharesBits(other, signal));
  const busChoices = [...new Set([signal.bus, ...buses])];
  const isReadable = signal.length <= LONGEST_FIELD;
  const bounds = { min: -MAX_SCALE, max: MAX_SCALE };

  function submit(event: FormEvent) {
    event.preventDefault();
    const named = { ...signal, name: signal.name.trim(), unit: signal.unit.trim() };
    saveNamedSignal(named, savedName);
    setDraft(undefined);
    onSaved(named);
  }
  function remove() {
    removeNamedSignal(savedName!);
    setDraft(undefined);
  }

  return (
    <form className="field-form" aria-label="Selection" onSubmit={submit}>
      <div className="row">
        <strong className="grow">
          {plural(signal.length, 'bit')} from {signal.startBit}
        </strong>
        <Choice
          label="Byte order"
          value={signal.byteOrder}
          options={BYTE_ORDERS}
          set={(order) => set(inByteOrder(signal, order))}
        />
        <Check label="Signed" checked={signal.isSigned} set={(isSigned) => set({ isSigned })} />
      </div>
      <div className="row">
        <label className="field grow">
          Name
          <input maxLength={60} value={signal.name} onChange={(event) => set({ name: event.target.value })} />
        </label>
        {isSaved && busChoices.length > 1 && (
          <label className="field">
            Bus
            <Choice
              label="Bus"
              value={signal.bus}
              options={Object.fromEntries(busChoices.map((bus) => [bus, bus]))}
              set={(bus) => set({ bus })}
            />
          </label>
        )}
      </div>
      <div className="row">
        <NumberField
          label="Scale"
          placeholder="1"
          value={signal.scale}
          set={(scale = 1) => set({ scale })}
          {...bounds}
        />
        <NumberField
          label="Offset"
          placeholder="0"
          value={signal.offset}
          set={(offset = 0) => set({ offset })}
          {...bounds}
        />
        <label className="field grow">
          Unit
          <input maxLength={40} value={signal.unit} onChange={(event) => set({ unit: event.target.value })} />
        </label>
      </div>
      {isReadable && <FieldPreview named={signal} range={range} />}
      {draft.firstBit !== undefined && <p className="muted">For a longer field, click its last bit.</p>}
      <p role="status" className={problem ? 'danger' : 'warning'}>
        {problem ?? (overlapped.length > 0 && `It shares bits with ${overlapped.map(({ name }) => name).join(', ')}.`)}
      </p>
      <div className="row">
        {isSaved ? (
          <IconButton icon={Trash2} label={`Remove signal ${savedName}`} onClick={remove} />
        ) : (
          <button
            type="button"
            title="Plot the raw bits, with no name or scale"
            disabled={!isReadable}
            onClick={() => plotSeries(rawSeriesId(signal))}
          >
            Plot
          </button>
        )}
        <span className="grow" />
        <button type="button" onClick={() => setDraft(undefined)}>
          Cancel
        </button>
        <button className="primary" disabled={signal.name.trim() === '' || problem !== undefined}>
          Save signal
        </button>
      </div>
    </form>
  );
}
