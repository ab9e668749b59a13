import { useCallback, useMemo } from 'react';
import { framesKey } from '../../../shared/analysis/bit-series';
import { signalOfNamed, sourceOfNamed } from '../../../shared/analysis/named-signals';
import { isDecoded, type FrameSource, type Message } from '../../../shared/catalog/model';
import { plural } from '../../../shared/text/plural';
import { Empty } from '../../components/Empty';
import { HeatScale } from '../../components/heat';
import { request } from '../../state/carrier';
import { useCursor, useRange } from '../../state/cursor';
import { SUMMARY_INTERVAL_MS, usePull } from '../../state/use-pull';
import { BitGrid } from './BitGrid';
import { FieldForm } from './FieldForm';
import { NamedList } from './NamedList';
import { useNamedSignals } from './saved-signals';
import { useDraft } from './use-draft';

/** Pages share bits, so only the signals of the page at the cursor are given. */
async function pullSignals(message: Message | undefined, at: number | null) {
  if (!message) return [];
  const { bus, name, id, extended } = message;
  const state = await request('messageState', { at, message: { bus, name, id, extended } });
  const isOnPage = (signal: string) => state?.values.some((value) => value.signal === signal);
  return message.signals.filter((signal) => isDecoded(signal) && (!signal.presentWhen || isOnPage(signal.name)));
}

interface FrameBitsProps {
  source: FrameSource;
  /** Of the definitions. */
  message: Message | undefined;
  /** Those of this run that carry the ID. Nothing until they are known. */
  buses: readonly string[] | undefined;
  isWholeRun: boolean | undefined;
  show: (source: FrameSource) => void;
}

/** The bits of one ID, and beside them its named signals or the field that is being named. */
export function FrameBits({ source, message, buses, isWholeRun, show }: FrameBitsProps) {
  const at = useCursor((cursor) => cursor.at);
  const range = useRange(isWholeRun);
  const { draft, setDraft, clickBit } = useDraft(source);
  const isInRun = buses?.includes(source.bus);
  const pull = useCallback(async () => {
    if (!isInRun) return undefined;
    return {
      activity: await request('bitActivity', { ...source, at, range }),
      signals: await pullSignals(message, at),
    };
  }, [source, isInRun, message, at, range]);
  const { activity, signals = [] } = usePull(pull, SUMMARY_INTERVAL_MS) ?? {};

  const all = useNamedSignals();
  const named = useMemo(() => all.filter((one) => framesKey(sourceOfNamed(one)) === framesKey(source)), [all, source]);
  const known = [...signals, ...named.map(signalOfNamed)];

  return (
    <div className="frame-bits">
      <div className="scrolled">
        {activity ? (
          <BitGrid
            activity={activity}
            signals={known}
            field={draft?.signal}
            click={(bit) => clickBit(bit, activity.changes.length / 8)}
          />
        ) : (
          <Empty>{isInRun === false && 'This run has no frame of that ID.'}</Empty>
        )}
      </div>
      <aside aria-label="Naming">
        {draft ? (
          <FieldForm
            {...{ draft, setDraft, known, range }}
            buses={buses ?? []}
            onSaved={(saved) => show(sourceOfNamed(saved))}
          />
        ) : (
          <>
            {isInRun !== false && <p className="muted">Click a field’s first bit and its last, to name or plot it.</p>}
            {named.length > 0 && (
              <NamedList signals={named} edit={(signal) => setDraft({ signal, savedName: signal.name })} />
            )}
          </>
        )}
        {activity && <HeatScale from="Changes rarely" to={`always, in ${plural(activity.frames, 'frame')}`} />}
      </aside>
    </div>
  );
}
