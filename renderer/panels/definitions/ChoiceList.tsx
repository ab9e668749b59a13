import { useVirtualizer } from '@tanstack/react-virtual';
import { useEffect, useId, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { clamp } from '../../numbers';

const ROW_HEIGHT = 24;
const PAGE_ROWS = 10;

interface ChoiceListProps<Item> {
  label: string;
  items: readonly Item[];
  chosen: Item | undefined;
  choose: (item: Item) => void;
  children: (item: Item) => ReactNode;
}

/** A list of any length, of which one item is chosen. */
export function ChoiceList<Item>({ label, items, chosen, choose, children }: ChoiceListProps<Item>) {
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();
  const active = chosen === undefined ? -1 : items.indexOf(chosen);
  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
  });
  useEffect(() => virtualizer.scrollToIndex(Math.max(0, active)), [virtualizer, active]);

  function onKeyDown(event: KeyboardEvent) {
    const steps: Partial<Record<string, number>> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_ROWS,
      PageUp: -PAGE_ROWS,
      End: Infinity,
      Home: -Infinity,
    };
    const step = steps[event.key];
    const next = step && items[clamp(active + step, 0, items.length - 1)];
    if (!next) return;
    event.preventDefault();
    choose(next);
  }

  return (
    <div
      ref={scroller}
      className="choice-list"
      role="listbox"
      aria-label={label}
      aria-activedescendant={`${id}-${active}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start, size }) => (
          <div
            key={index}
            id={`${id}-${index}`}
            className="row"
            role="option"
            aria-selected={index === active}
            style={{ top: start, height: size }}
            onClick={() => choose(items[index]!)}
          >
            {children(items[index]!)}
          </div>
        ))}
      </div>
    </div>
  );
}
