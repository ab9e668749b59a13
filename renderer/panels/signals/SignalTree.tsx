import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { useId, useMemo, useRef, useState, type KeyboardEvent } from 'react';
import { create } from 'zustand';
import type { Reading, SeriesInfo } from '../../../shared/api/results';
import { runKeyAction } from '../../components/key-actions';
import { Name } from '../../components/Name';
import { ReadingText } from '../../components/ReadingText';
import { givingSeries } from '../../components/series-drag';
import { clamp } from '../../numbers';
import { plotSeries } from '../../state/dock';
import { useReadings } from '../../state/series';
import { SignalMenu } from './SignalMenu';
import { countSeries, startsOpen, visibleRows, type TreeNode } from './tree';

const ROW_HEIGHT = 24;
const INDENT = 12;

function spoken({ id, unit }: SeriesInfo, reading: Reading | null | undefined): string {
  return `${id} ${reading?.stale ? 'stale ' : ''}${reading?.text ?? '–'} ${unit}`;
}

type Choices = ReadonlyMap<string, boolean>;

/** The folders that the user has opened or closed. They outlast a search, and a change of tab. */
const useBrowsed = create<{ choices: Choices }>(() => ({ choices: new Map() }));

interface SignalTreeProps {
  tree: TreeNode[];
  isSearched: boolean;
  isLargeCar: boolean;
}

export function SignalTree({ tree, isSearched, isLargeCar }: SignalTreeProps) {
  const [searched, setSearched] = useState<Choices>(new Map());
  const browsed = useBrowsed(({ choices }) => choices);
  const chosen = isSearched ? searched : browsed;
  const setChosen = isSearched ? setSearched : (choices: Choices) => useBrowsed.setState({ choices });
  const [menu, setMenu] = useState<{ series: string; x: number; y: number }>();
  const [activeKey, setActiveKey] = useState<string>();
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();

  const isOpen = useMemo(
    () => (node: TreeNode) => chosen.get(node.key) ?? (isSearched || startsOpen(node, isLargeCar)),
    [chosen, isSearched, isLargeCar],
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
  function openMenu({ key, series }: TreeNode, x: number, y: number) {
    setActiveKey(key);
    if (series) setMenu({ series: series.id, x, y });
  }
  function openMenuByKey() {
    const row = document.getElementById(`${id}-${active}`) ?? scroller.current!;
    const { left, top } = row.getBoundingClientRect();
    openMenu(rows[active]!, left + 2 * INDENT, top + ROW_HEIGHT);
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
      ContextMenu: openMenuByKey,
      F10: event.shiftKey ? openMenuByKey : undefined,
    });
  }

  return (
    <>
      <div
        ref={scroller}
        className="tree"
        role="tree"
        aria-label="Signals"
        aria-activedescendant={`${id}-${active}`}
        data-has-menu={menu !== undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div style={{ height: virtualizer.getTotalSize() }}>
          {items.map(({ index, start }) => {
            const node = rows[index]!;
            const { series } = node;
            const count = series || isOpen(node) ? undefined : countSeries(node);
            return (
              <div
                key={node.key}
                id={`${id}-${index}`}
                className="row"
                role="treeitem"
                aria-label={series ? spoken(series, readings?.get(series.id)) : `${node.label} ${count ?? ''}`.trim()}
                aria-level={node.depth + 1}
                aria-expanded={series ? undefined : isOpen(node)}
                aria-selected={index === active}
                title={series ? `${series.id}\n${series.summary}` : node.label}
                style={{ top: start, height: ROW_HEIGHT, paddingLeft: 6 + node.depth * INDENT }}
                {...(series && givingSeries(series.id))}
                onClick={() => activate(node)}
                onContextMenu={(event) => {
                  event.preventDefault();
                  openMenu(node, event.clientX, event.clientY);
                }}
              >
                <span className="twisty">{!series && (isOpen(node) ? <ChevronDown /> : <ChevronRight />)}</span>
                <Name className="grow" text={node.label} among={node.labels} title="" />{' '}
                {count !== undefined && <small className="muted">{count}</small>}
                {series?.sent && <span className="tag accent">sent</span>}
                {series && <ReadingText reading={readings?.get(series.id)} unit={series.unit} />}
              </div>
            );
          })}
        </div>
      </div>
      {menu && (
        <SignalMenu
          key={`${menu.x} ${menu.y}`}
          {...menu}
          opener={scroller}
          close={() => setMenu((open) => (open === menu ? undefined : open))}
        />
      )}
    </>
  );
}
