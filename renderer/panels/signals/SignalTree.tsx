import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { useId, useMemo, useRef, useState, type KeyboardEvent } from 'react';
import type { Reading, SeriesInfo } from '../../../shared/api/results';
import { runKeyAction } from '../../components/key-actions';
import { ReadingText } from '../../components/ReadingText';
import { givingSeries } from '../../components/series-drag';
import { clamp } from '../../numbers';
import { plotSeries } from '../../state/dock';
import { useReadings } from '../../state/series';
import { visibleRows, type TreeNode } from './tree';

const ROW_HEIGHT = 24;
const INDENT = 12;

/** Folders of plain values start open below the top level; arrays of folders, such as cells, would bury the rest. */
function startsOpen({ depth, children }: TreeNode): boolean {
  return depth === 0 || children.every((child) => child.series);
}

function spoken({ id, unit }: SeriesInfo, reading: Reading | null | undefined): string {
  return `${id} ${reading?.stale ? 'stale ' : ''}${reading?.text ?? '–'} ${unit}`;
}

export function SignalTree({ tree, openAll }: { tree: TreeNode[]; openAll: boolean }) {
  const [chosen, setChosen] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [activeKey, setActiveKey] = useState<string>();
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();

  const isOpen = useMemo(
    () => (node: TreeNode) => chosen.get(node.key) ?? (openAll || startsOpen(node)),
    [chosen, openAll],
  );
  const rows = useMemo(() => visibleRows(tree, isOpen), [tree, isOpen]);
  const active = Math.max(
    0,
    rows.findIndex((row) => row.key === activeKey),
  );
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });
  const items = virtualizer.getVirtualItems();
  const readings = useReadings(items.flatMap(({ index }) => rows[index]?.series?.id ?? []));

  function activate(node: TreeNode) {
    setActiveKey(node.key);
    if (node.series) plotSeries(node.series.id);
    else setChosen(new Map(chosen).set(node.key, !isOpen(node)));
  }
  function moveTo(index: number) {
    const target = clamp(index, 0, rows.length - 1);
    setActiveKey(rows[target]?.key);
    virtualizer.scrollToIndex(target);
  }
  function onKeyDown(event: KeyboardEvent) {
    const node = rows[active]!;
    const parent = rows.findLastIndex((row, index) => index < active && row.depth < node.depth);
    runKeyAction(event, {
      ArrowDown: () => moveTo(active + 1),
      ArrowUp: () => moveTo(active - 1),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length),
      ArrowRight: () => (node.series || isOpen(node) ? moveTo(active + 1) : activate(node)),
      ArrowLeft: () => (!node.series && isOpen(node) ? activate(node) : moveTo(parent < 0 ? active : parent)),
      Enter: () => activate(node),
    });
  }

  return (
    <div
      ref={scroller}
      className="tree"
      role="tree"
      aria-label="Signals"
      aria-activedescendant={`${id}-${active}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: virtualizer.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const node = rows[index]!;
          const { series } = node;
          return (
            <div
              key={node.key}
              id={`${id}-${index}`}
              className="row"
              role="treeitem"
              aria-label={series ? spoken(series, readings?.get(series.id)) : node.label}
              aria-level={node.depth + 1}
              aria-expanded={series ? undefined : isOpen(node)}
              aria-selected={index === active}
              title={series && `${series.id}\n${series.summary}`}
              style={{ top: start, height: ROW_HEIGHT, paddingLeft: 6 + node.depth * INDENT }}
              {...(series && givingSeries(series.id))}
              onClick={() => activate(node)}
            >
              <span className="twisty">{!series && (isOpen(node) ? <ChevronDown /> : <ChevronRight />)}</span>
              <span className="grow clipped">{node.label}</span>{' '}
              {series?.sent && <span className="tag accent">sent</span>}
              {series && <ReadingText reading={readings?.get(series.id)} unit={series.unit} />}
            </div>
          );
        })}
      </div>
    </div>
  );
}
