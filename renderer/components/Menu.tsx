import type { LucideIcon } from 'lucide-react';
import { useState, type KeyboardEvent } from 'react';

interface MenuProps {
  icon: LucideIcon;
  label: string;
  items: readonly { label: string; title?: string; run: () => void; startsGroup?: boolean }[];
}

export function Menu({ icon: Icon, label, items }: MenuProps) {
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
              <span className="clipped">{item.label}</span>
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
