import * as Dropdown from '@radix-ui/react-dropdown-menu';
import type { LucideIcon } from 'lucide-react';
import { Fragment, useRef, useState } from 'react';

export interface MenuItem {
  readonly label: string;
  readonly title?: string;
  readonly keys?: string;
  readonly run: () => void;
}

interface MenuProps {
  icon: LucideIcon;
  label: string;
  /** For a menu inside a panel: its button shows no text, and it opens above all panels. */
  isIconOnly?: boolean;
  groups: readonly (readonly MenuItem[])[];
}

/** Not modal, which would put Stop all and Disarm out of reach. */
export function Menu({ icon: Icon, label, isIconOnly, groups }: MenuProps) {
  const [open, setOpen] = useState(false);
  const chosen = useRef<MenuItem>(undefined);

  const Place = isIconOnly ? Dropdown.Portal : Fragment;

  // A closing menu gives the focus back to its button. An item runs after that, so that its dialog keeps the focus.
  function runChosen() {
    if (chosen.current) queueMicrotask(chosen.current.run);
    chosen.current = undefined;
  }

  return (
    <Dropdown.Root modal={false} open={open} onOpenChange={setOpen}>
      <Dropdown.Trigger
        {...(isIconOnly ? { className: 'icon', 'aria-label': label, title: label } : { className: 'quiet' })}
      >
        <Icon />
        {!isIconOnly && label}
      </Dropdown.Trigger>
      <Place>
        <Dropdown.Content
          className="menu"
          align="end"
          sideOffset={4}
          collisionPadding={8}
          loop
          onCloseAutoFocus={runChosen}
          // Otherwise only Escape would leave the menu, and Escape also stops all sending.
          onKeyDown={({ key }) => key === 'Tab' && setOpen(false)}
        >
          {groups
            .filter((group) => group.length > 0)
            .map((group, number) => (
              <Fragment key={number}>
                {number > 0 && <Dropdown.Separator />}
                {group.map((item, place) => (
                  <Dropdown.Item
                    key={place}
                    className="row"
                    title={item.title}
                    onSelect={() => (chosen.current = item)}
                  >
                    <span className="grow clipped">{item.label}</span>
                    {item.keys && <kbd aria-hidden>{item.keys}</kbd>}
                  </Dropdown.Item>
                ))}
              </Fragment>
            ))}
        </Dropdown.Content>
      </Place>
    </Dropdown.Root>
  );
}
