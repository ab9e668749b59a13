import type { IDockviewPanelProps } from 'dockview-react';
import { useMemo } from 'react';
import { z } from 'zod/mini';
import { framesKey, parseHexId } from '../../../shared/analysis/bit-series';
import { namedSeriesId, sourceOfNamed } from '../../../shared/analysis/named-signals';
import { Names } from '../../../shared/analysis/names';
import type { FrameSource } from '../../../shared/catalog/model';
import { lenient } from '../../../shared/workspace/lenient';
import { Empty } from '../../components/Empty';
import { RangeChoice } from '../../components/RangeChoice';
import { takingSeries } from '../../components/series-drag';
import { request } from '../../state/carrier';
import { useShownDefinitions } from '../../state/definitions';
import { usePull } from '../../state/use-pull';
import { useSettings } from '../use-settings';
import { FrameBits } from './FrameBits';
import { useNamedSignals } from './saved-signals';
import './bits.css';

/** `frames` is a recorded bus and an ID, as `can0/1A0`. */
const SETTINGS = z.object({ frames: lenient(z.string()), isWholeRun: lenient(z.boolean()) });
const IDS_INTERVAL_MS = 1000;

async function pullIds() {
  const buses = await request('busHealth', { at: null });
  return buses.flatMap(({ name: bus, ids }) =>
    ids
      .filter(({ count, isSent }) => count > 0 && !isSent)
      .sort((a, b) => a.id - b.id)
      .map(({ id, extended, name }) => ({ bus, id, extended, name, key: framesKey({ bus, id, extended }) })),
  );
}

function parseFramesKey(key = ''): FrameSource | undefined {
  const [, bus, id] = /^(.*)\/([\dA-F]{3}|[\dA-F]{8})$/.exec(key) ?? [];
  return id === undefined ? undefined : { bus: bus!, ...parseHexId(id) };
}

export function BitsPanel(props: IDockviewPanelProps) {
  const [{ frames, isWholeRun }, change] = useSettings(SETTINGS, props);
  const ids = usePull(pullIds, IDS_INTERVAL_MS);
  const { messages } = useShownDefinitions().catalog;
  const namedSignals = useNamedSignals();
  const source = useMemo(() => parseFramesKey(frames), [frames]);
  const chosen = ids?.find(({ key }) => key === frames);
  const candidates = messages.filter(({ name }) => name === chosen?.name);
  const message = candidates.find(({ id }) => id === source?.id) ?? candidates[0];
  const buses = ids
    ?.filter(({ id, extended }) => id === source?.id && extended === source.extended)
    .map(({ bus }) => bus);
  // Their signals can be changed and removed also when this run lacks the ID.
  const absent = [...new Set([...namedSignals.map(sourceOfNamed).map(framesKey), ...(frames ? [frames] : [])])].filter(
    (key) => !ids?.some((seen) => seen.key === key),
  );
  const show = (shown: FrameSource) => change({ frames: framesKey(shown) });

  function take(series: string) {
    const named = namedSignals.find((candidate) => namedSeriesId(candidate) === series);
    const signal = new Names(messages, []).signal(series);
    const owner = messages.find(({ signals }) => signal && signals.includes(signal));
    const seen = named ? sourceOfNamed(named) : owner && ids?.find((candidate) => candidate.name === owner.name);
    if (seen) show(seen);
  }

  return (
    <section className="panel bits" aria-label="Bits" {...takingSeries(take)}>
      <div className="toolbar">
        <select
          className="grow"
          aria-label="ID"
          value={frames ?? ''}
          onChange={(event) => change({ frames: event.target.value })}
        >
          {!frames && <option value="">Choose an ID…</option>}
          {ids?.map((option) => (
            <option key={option.key} value={option.key}>
              {option.key} {option.name ?? '(unknown)'}
            </option>
          ))}
          {absent.map((key) => (
            <option key={key} value={key}>
              {key} {ids && '(not in this run)'}
            </option>
          ))}
        </select>
        <RangeChoice isWholeRun={isWholeRun} set={(whole) => change({ isWholeRun: whole })} />
      </div>
      {source ? (
        <FrameBits key={frames} {...{ source, message, buses, isWholeRun, show }} />
      ) : (
        <Empty>Choose an ID, or drag one of its signals here, to see which of its bits change, and to name them.</Empty>
      )}
    </section>
  );
}
