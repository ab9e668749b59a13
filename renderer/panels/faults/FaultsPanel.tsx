import type { IDockviewPanelProps } from 'dockview-react';
import { useCallback, useMemo, useState, type CSSProperties, type MouseEvent } from 'react';
import { z } from 'zod/mini';
import { silentNodes } from '../../../shared/analysis/fault-log';
import { faultSources, offeredFaults } from '../../../shared/analysis/fault-signals';
import { FAULT_STATES, type FaultRow } from '../../../shared/api/analysis';
import { plural } from '../../../shared/text/plural';
import { lenient } from '../../../shared/workspace/lenient';
import { PRIORITIES } from '../../../shared/workspace/workspace';
import { Check } from '../../components/Check';
import { Empty } from '../../components/Empty';
import { Headings } from '../../components/Headings';
import { clamp } from '../../numbers';
import { useEpisodes } from '../../state/analysis';
import { request } from '../../state/carrier';
import { boundsOf, pauseAt, useCursor } from '../../state/cursor';
import { useShownDefinitions } from '../../state/definitions';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import { fractionAt, timeAt } from '../../state/time-range';
import { SUMMARY_INTERVAL_MS, usePull } from '../../state/use-pull';
import { useWorkspace } from '../../state/workspace';
import { useSettings } from '../use-settings';
import { FaultChooser, watchFaults } from './FaultChooser';
import './faults.css';

const SETTINGS = z.object({ hidesQuiet: lenient(z.boolean()) });
const COLUMNS = 160;
const HEADINGS = ['State', 'Node', 'Fault', 'Priority', 'Description', 'Value', 'Latched', 'Along the run'];

const urgency = ({ state, count, fault }: FaultRow) =>
  (state === 'latched' ? 100 : count > 0 ? 50 : state === 'unknown' ? 10 : 0) + PRIORITIES.indexOf(fault.priority);

/** PER has short names and long descriptions, and a DBC the other way round. */
function columnShares(rows: readonly FaultRow[]): CSSProperties {
  const share = (textOf: (row: FaultRow) => string, most: number) =>
    `${clamp(Math.max(0, ...rows.map((row) => textOf(row).length)), 12, most)}fr`;
  return {
    '--node-share': share(({ fault }) => fault.node, 20),
    '--name-share': share(({ fault }) => fault.name, 60),
    '--text-share': share(({ fault }) => fault.text, 40),
    '--value-share': rows.some(({ trigger }) => typeof trigger === 'string') ? '26fr' : '8fr',
  } as CSSProperties;
}

function pathOf(strip: Uint8Array, state: number): string {
  const runs = strip.join('').matchAll(new RegExp(`${state}+`, 'g'));
  return [...runs].map((run) => `M${run.index} 0h${run[0].length}`).join('');
}

function seekTo({ clientX, currentTarget }: MouseEvent): void {
  const [{ timeline }, { left, width }] = [useStatus.getState(), currentTarget.getBoundingClientRect()];
  if (timeline) pauseAt(timeAt(boundsOf(timeline), (clientX - left) / width));
}

function Row({ row: { fault, state, count, latchedAt, trigger, strip }, cursor }: { row: FaultRow; cursor: number }) {
  const format = useTimeFormat();
  return (
    <tr aria-label={fault.name}>
      <td>
        <span className="tag state" data-state={state} data-priority={fault.priority}>
          {state}
        </span>
      </td>
      <td>{fault.node}</td>
      <td>{fault.name}</td>
      <td>{fault.priority}</td>
      <td>{fault.text}</td>
      <td>{trigger}</td>
      <td>
        {latchedAt !== null && (
          <button className="quiet accent" title="When it last latched" onClick={() => pauseAt(latchedAt)}>
            {format(latchedAt, 3)}
            {count > 1 && ` ×${count}`}
          </button>
        )}
      </td>
      <td>
        <svg className="strip" viewBox={`0 -7 ${COLUMNS} 14`} preserveAspectRatio="none" aria-hidden onClick={seekTo}>
          {FAULT_STATES.map((name, number) => (
            <path key={name} className={name} data-priority={fault.priority} d={pathOf(strip, number)} />
          ))}
          <path className="cursor" d={`M${cursor * COLUMNS} -7v14`} />
        </svg>
      </td>
    </tr>
  );
}

export function FaultsPanel(props: IDockviewPanelProps) {
  const [{ hidesQuiet = false }, change] = useSettings(SETTINGS, props);
  const at = useCursor((cursor) => cursor.at);
  const cursor = useStatus(({ timeline }) => timeline && (at === null ? 1 : fractionAt(boundsOf(timeline), at)));
  const isChecked = useEpisodes(({ progress }) => progress === 1);
  const pull = useCallback(
    async () => (isChecked ? request('faults', { at, columns: COLUMNS }) : null),
    [at, isChecked],
  );
  const rows = usePull(pull, SUMMARY_INTERVAL_MS);
  const { catalog } = useShownDefinitions();
  const chosen = useWorkspace((workspace) => workspace.faults);
  const offered = useMemo(() => offeredFaults(catalog), [catalog]);
  const [isChoosing, setIsChoosing] = useState(false);
  const hasFaults = catalog.faults.length + chosen.length > 0;
  const gone = useMemo(() => {
    const known = new Set(chosen.length > 0 ? faultSources(catalog.messages).map(({ series }) => series) : []);
    return chosen.filter(({ series }) => !known.has(series)).length;
  }, [catalog, chosen]);
  const choose = <button onClick={() => setIsChoosing(true)}>Choose signals…</button>;
  if (isChoosing)
    return (
      <section className="panel faults" aria-label="Faults">
        <FaultChooser messages={catalog.messages} offered={offered} close={() => setIsChoosing(false)} />
      </section>
    );

  const nodes = silentNodes(rows ?? []);
  const latched = rows?.filter(({ state }) => state === 'latched').length;
  const shown = rows?.filter(
    ({ state, strip }) => !hidesQuiet || state !== 'clear' || strip.includes(FAULT_STATES.indexOf('latched')),
  );
  return (
    <section className="panel faults" aria-label="Faults">
      {!hasFaults && (
        <Empty>
          {offered.length > 0
            ? `${plural(offered.length, 'signal')} of this car ${offered.length > 1 ? 'are' : 'is'} named like a fault. A watched signal gets a row here, and a banner when it latches.`
            : 'No fault signals are set up, and no signal is named like a fault. Any flag or state can be watched as one.'}
          {offered.length > 0 && (
            <button className="primary" onClick={() => watchFaults(offered)}>
              Watch {plural(offered.length, 'fault signal')}
            </button>
          )}
          {choose}
        </Empty>
      )}
      {hasFaults && !shown && (
        <Empty>
          {cursor === null
            ? `Add a link or open a log to see ${plural(catalog.faults.length + chosen.length, 'fault')}.`
            : 'Looking for faults…'}
          {choose}
        </Empty>
      )}
      {hasFaults && shown && (
        <>
          <div className="toolbar">
            <p className="row grow" role="group" aria-label="Summary">
              <strong className={latched ? 'danger' : undefined}>{latched} latched</strong>{' '}
              {gone > 0 && <span className="danger">{plural(gone, 'chosen signal')} not in the definitions</span>}{' '}
              {nodes.length > 0 && (
                <span className="warning clipped" title={nodes.join(', ')}>
                  Some are not reported: {nodes.join(', ')}
                </span>
              )}
            </p>
            <Check
              label="Hide those that stayed clear"
              checked={hidesQuiet}
              set={(checked) => change({ hidesQuiet: checked })}
            />
            {choose}
          </div>
          <div className="scrolled" tabIndex={0}>
            <table className="listed states" style={columnShares(shown)}>
              <Headings titles={HEADINGS} />
              <tbody>
                {shown
                  .sort((a, b) => urgency(b) - urgency(a))
                  .map((row) => (
                    <Row key={row.fault.name} row={row} cursor={cursor ?? 0} />
                  ))}
              </tbody>
            </table>
          </div>
        </>
      )}
    </section>
  );
}
