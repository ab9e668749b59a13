import * as Dropdown from '@radix-ui/react-dropdown-menu';
import type { LucideIcon } from 'lucide-react';
import { Fragment, useRef, useState, type RefObject } from 'react';
import { createPortal } from 'react-dom';
import { Name } from './Name';

export interface MenuItem {
  readonly label: string;
  readonly title?: string;
  readonly keys?: string;
  readonly run: () => void;
}

interface MenuProps {
  icon: LucideIcon;
  label: string;
  /** Such a menu opens above all panels, and its button shows only the icon, or `text` too. */
  isInPanel?: boolean;
  text?: string;
  groups: readonly (readonly MenuItem[])[];
}

interface ItemsProps extends Pick<MenuProps, 'groups'> {
  align: 'start' | 'end';
  close: () => void;
  /** Once the menu is gone, and before the chosen item runs. */
  onClosed?: () => void;
}

function Items({ groups, align, close, onClosed }: ItemsProps) {
  const chosen = useRef<MenuItem>(undefined);

  // A closing menu gives the focus back. An item runs after that, so that its dialog keeps the focus.
  function runChosen() {
    onClosed?.();
    if (chosen.current) queueMicrotask(chosen.current.run);
    chosen.current = undefined;
  }

  return (
    <Dropdown.Content
      className="menu"
      align={align}
      sideOffset={4}
      collisionPadding={8}
      loop
      onCloseAutoFocus={runChosen}
      // Otherwise only Escape would leave the menu, and Escape also stops all sending.
      onKeyDown={({ key }) => key === 'Tab' && close()}
      onContextMenu={(event) => event.preventDefault()}
    >
      {groups
        .filter((group) => group.length > 0)
        .map((group, number) => (
          <Fragment key={number}>
            {number > 0 && <Dropdown.Separator />}
            {group.map((item, place) => (
              <Dropdown.Item key={place} className="row" title={item.title} onSelect={() => (chosen.current = item)}>
                <Name className="grow" text={item.label} among={group.map(({ label }) => label)} title="" />
                {item.keys && <kbd aria-hidden>{item.keys}</kbd>}
              </Dropdown.Item>
            ))}
          </Fragment>
        ))}
    </Dropdown.Content>
  );
}

/** Not modal, which would put Stop all and Disarm out of reach. */
export function Menu({ icon: Icon, label, isInPanel, text = isInPanel ? undefined : label, groups }: MenuProps) {
  const [open, setOpen] = useState(false);
  const Place = isInPanel ? Dropdown.Portal : Fragment;
  return (
    <Dropdown.Root modal={false} open={open} onOpenChange={setOpen}>
      <Dropdown.Trigger className={text ? 'quiet' : 'icon'} {...(isInPanel && { 'aria-label': label, title: label })}>
        <Icon />
        {text}
      </Dropdown.Trigger>
      <Place>
        <Items groups={groups} align="end" close={() => setOpen(false)} />
      </Place>
    </Dropdown.Root>
  );
}

export interface MenuPlace {
  x: number;
  y: number;
  /** It gets the focus back. */
  opener: RefObject<HTMLElement | null>;
  close: () => void;
}

/** A menu at a point of the window. It is outside its panel, which would clip it. */
export function ContextMenu({ label, groups, x, y, opener, close }: MenuPlace & Pick<MenuProps, 'label' | 'groups'>) {
  const [open, setOpen] = useState(true);
  function onClosed() {
    // After a click elsewhere, the focus stays there.
    if (document.activeElement === document.body) opener.current?.focus();
    close();
  }
  return createPortal(
    <Dropdown.Root modal={false} open={open} onOpenChange={setOpen}>
      <Dropdown.Trigger className="menu-anchor" aria-label={label} style={{ left: x, top: y }} />
      <Items groups={groups} align="start" close={() => setOpen(false)} onClosed={onClosed} />
    </Dropdown.Root>,
    document.body,
  );
}
