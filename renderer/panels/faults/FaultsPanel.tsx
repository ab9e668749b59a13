import type { IDockviewPanelProps } from 'dockview-react';
import { useCallback, type MouseEvent } from 'react';
import { z } from 'zod/mini';
import { silentNodes } from '../../../shared/analysis/fault-log';
import { FAULT_STATES, type FaultRow } from '../../../shared/api/analysis';
import { lenient } from '../../../shared/workspace/lenient';
import { PRIORITIES } from '../../../shared/workspace/workspace';
import { Check } from '../../components/Check';
import { Empty } from '../../components/Empty';
import { Headings } from '../../components/Headings';
import { useEpisodes } from '../../state/analysis';
import { request } from '../../state/carrier';
import { boundsOf, pauseAt, useCursor } from '../../state/cursor';
import { useShownDefinitions } from '../../state/definitions';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import { fractionAt, timeAt } from '../../state/time-range';
import { SUMMARY_INTERVAL_MS, usePull } from '../../state/use-pull';
import { useSettings } from '../use-settings';
import './faults.css';

const SETTINGS = z.object({ hidesQuiet: lenient(z.boolean()) });
const COLUMNS = 160;
const HEADINGS = ['State', 'Node', 'Fault', 'Priority', 'Display', 'Value', 'Latched', 'Along the run'];

const urgency = ({ state, count, fault }: FaultRow) =>
  (state === 'latched' ? 100 : count > 0 ? 50 : state === 'unknown' ? 10 : 0) + PRIORITIES.indexOf(fault.priority);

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
      <td className="clipped" title={fault.text}>
        {fault.text}
      </td>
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
  const hasFaults = useShownDefinitions().catalog.faults.length > 0;

  const nodes = silentNodes(rows ?? []);
  const latched = rows?.filter(({ state }) => state === 'latched').length;
  const shown = rows?.filter(
    ({ state, strip }) => !hidesQuiet || state !== 'clear' || strip.includes(FAULT_STATES.indexOf('latched')),
  );
  return (
    <section className="panel faults" aria-label="Faults">
      {!hasFaults && (
        <Empty>These definitions have no faults, which only PER’s have. An alarm watches any signal.</Empty>
      )}
      {hasFaults && !shown && (
        <Empty>{cursor === null ? 'Add a link or open a log to see the nodes’ faults.' : 'Looking for faults…'}</Empty>
      )}
      {hasFaults && shown && (
        <>
          <div className="toolbar">
            <p className="row grow" role="group" aria-label="Summary">
              <strong className={latched ? 'danger' : undefined}>{latched} latched</strong>{' '}
              {nodes.length > 0 && <span className="warning clipped">Silent, so unknown: {nodes.join(', ')}</span>}
            </p>
            <Check
              label="Hide those that stayed clear"
              checked={hidesQuiet}
              set={(checked) => change({ hidesQuiet: checked })}
            />
          </div>
          <div className="scrolled" tabIndex={0}>
            <table className="listed">
              <Headings titles={HEADINGS} />
              <tbody>
                {shown
                  .sort((a, b) => urgency(b) - urgency(a))
                  .map((row) => (
                    <Row key={row.fault.id} row={row} cursor={cursor ?? 0} />
                  ))}
              </tbody>
            </table>
          </div>
        </>
      )}
    </section>
  );
}
