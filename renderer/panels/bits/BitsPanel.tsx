import type { IDockviewPanelProps } from 'dockview-react';
import { useCallback, useMemo } from 'react';
import { z } from 'zod/mini';
import { Names } from '../../../shared/analysis/names';
import { hexId } from '../../../shared/can/hex';
import { isDecoded } from '../../../shared/catalog/model';
import { lenient } from '../../../shared/workspace/lenient';
import { Empty } from '../../components/Empty';
import { RangeChoice } from '../../components/RangeChoice';
import { takingSeries } from '../../components/series-drag';
import { useMessages } from '../../state/analysis';
import { request } from '../../state/carrier';
import { useCursor, useRange } from '../../state/cursor';
import { SUMMARY_INTERVAL_MS, usePull } from '../../state/use-pull';
import { useSettings } from '../use-settings';
import { BitGrid } from './BitGrid';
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
      .map(({ id, extended, name }) => ({ bus, id, extended, name, key: `${bus}/${hexId(id, extended)}` })),
  );
}

export function BitsPanel(props: IDockviewPanelProps) {
  const [{ frames, isWholeRun }, change] = useSettings(SETTINGS, props);
  const ids = usePull(pullIds, IDS_INTERVAL_MS);
  const messages = useMessages();
  const chosen = ids?.find(({ key }) => key === frames);
  const { bus, id, extended, name } = chosen ?? {};
  const source = useMemo(
    () => (bus === undefined ? undefined : { bus, id: id!, extended: extended! }),
    [bus, id, extended],
  );
  const named = messages.filter((candidate) => candidate.name === name);
  const message = named.find((candidate) => candidate.id === id) ?? named[0];

  const [at, range] = [useCursor((cursor) => cursor.at), useRange(isWholeRun)];
  const pull = useCallback(async () => {
    const activity = source && (await request('bitActivity', { ...source, at, range }));
    const state =
      message &&
      (await request('messageState', {
        at,
        message: { bus: message.bus, name: message.name, id: message.id, extended: message.extended },
      }));
    // Pages share bits, so only the one at the cursor is outlined.
    const isOnPage = (signal: string) => state?.values.some((value) => value.signal === signal);
    const signals = message?.signals.filter(
      (signal) => isDecoded(signal) && (!signal.presentWhen || isOnPage(signal.name)),
    );
    return source && activity && { source, activity, signals: signals ?? [] };
  }, [source, message, at, range]);
  const grid = usePull(pull, SUMMARY_INTERVAL_MS);

  function take(series: string) {
    const signal = new Names(messages, []).signal(series);
    const owner = messages.find(({ signals }) => signal && signals.includes(signal));
    const seen = owner && ids?.find((candidate) => candidate.name === owner.name);
    if (seen) change({ frames: seen.key });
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
          {!chosen && <option value={frames ?? ''}>{frames ?? 'Choose an ID…'}</option>}
          {ids?.map((option) => (
            <option key={option.key} value={option.key}>
              {option.key} {option.name ?? '(unknown)'}
            </option>
          ))}
        </select>
        <RangeChoice isWholeRun={isWholeRun} set={(whole) => change({ isWholeRun: whole })} />
      </div>
      {grid && grid.source === source ? (
        <BitGrid key={frames} {...grid} />
      ) : (
        <Empty>
          {frames
            ? ids && !chosen && 'This run has no frame of that ID.'
            : 'Choose an ID, or drag one of its signals here, to see which of its bits change.'}
        </Empty>
      )}
    </section>
  );
}
