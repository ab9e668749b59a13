import type { LucideIcon } from 'lucide-react';
import { useState, type KeyboardEvent } from 'react';

export interface MenuItem {
  readonly label: string;
  readonly title?: string;
  readonly keys?: string;
  readonly run: () => void;
}

interface MenuProps {
  icon: LucideIcon;
  label: string;
  groups: readonly (readonly MenuItem[])[];
}

export function Menu({ icon: Icon, label, groups }: MenuProps) {
  const items = groups.flatMap((group, number) =>
    group.map((item, place) => ({ ...item, startsGroup: number > 0 && place === 0 })),
  );
  const [open, setOpen] = useState(false);

  function onKeyDown({ key, currentTarget, target }: KeyboardEvent) {
    if (key === 'Escape') setOpen(false);
    if (key !== 'ArrowDown' && key !== 'ArrowUp') return;
    const buttons = [...currentTarget.querySelectorAll('button')];
    const index = buttons.findIndex((button) => button === target) + (key === 'ArrowDown' ? 1 : -1);
    buttons.at(index % buttons.length)?.focus();
  }

  return (
    <div
      className="menu"
      onKeyDown={onKeyDown}
      onBlur={({ currentTarget, relatedTarget }) => setOpen(open && currentTarget.contains(relatedTarget))}
    >
      <button className="quiet" aria-haspopup="menu" aria-expanded={open} onClick={() => setOpen(!open)}>
        <Icon />
        {label}
      </button>
      {open && (
        <div role="menu" aria-label={label}>
          {items.map((item, place) => (
            <button
              key={place}
              role="menuitem"
              title={item.title}
              className="quiet"
              data-starts-group={item.startsGroup}
              onClick={() => {
                setOpen(false);
                item.run();
              }}
            >
              <span className="grow clipped">{item.label}</span>
              {item.keys && <kbd aria-hidden>{item.keys}</kbd>}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
