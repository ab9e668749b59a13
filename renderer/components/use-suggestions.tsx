import { useEffect, useId, useState, type CSSProperties, type KeyboardEvent } from 'react';
import { createPortal } from 'react-dom';
import { clamp } from '../numbers';
import { Name } from './Name';

const MAX_HEIGHT = 250;
const MIN_WIDTH = 380;
const MARGIN = 8;

/** Below the field, or above it if there is too little room. */
function placeAt(field: DOMRect): CSSProperties {
  const width = Math.min(Math.max(field.width, MIN_WIDTH), innerWidth - 2 * MARGIN);
  const roomBelow = innerHeight - field.bottom - MARGIN;
  const isBelow = roomBelow >= Math.min(MAX_HEIGHT, field.top);
  return {
    left: clamp(field.left, MARGIN, innerWidth - width - MARGIN),
    width,
    maxWidth: width,
    maxHeight: Math.min(MAX_HEIGHT, isBelow ? roomBelow : field.top - MARGIN),
    ...(isBelow ? { top: field.bottom + 2 } : { bottom: innerHeight - field.top + 2 }),
  };
}

interface SuggestionOptions {
  labels: readonly string[];
  /** Whether the first one is marked before an arrow key is pressed. */
  marksFirst: boolean;
  take: (place: number) => void;
}

/** A list under a text field. Arrow keys mark a suggestion, and Enter or one of `takingKeys` takes it. */
export function useSuggestions({ labels, marksFirst, take }: SuggestionOptions, takingKeys: readonly string[] = []) {
  const id = useId();
  const [style, setStyle] = useState<CSSProperties>();
  // By label, since more signals may arrive while the list is open.
  const [markedLabel, setMarkedLabel] = useState<string>();
  const isOpen = style !== undefined && labels.length > 0;
  const marked = isOpen ? Math.max(labels.indexOf(markedLabel!), marksFirst ? 0 : -1) : -1;
  useEffect(() => {
    document.getElementById(`${id}-${marked}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, marked]);

  function open(field: HTMLElement) {
    setStyle(placeAt(field.getBoundingClientRect()));
    setMarkedLabel(undefined);
  }
  const close = () => setStyle(undefined);
  function choose(place: number) {
    close();
    take(place);
  }

  /** Returns whether the key was used. */
  function takeKey(event: KeyboardEvent<HTMLElement>): boolean {
    const { key, shiftKey, currentTarget, nativeEvent } = event;
    if (nativeEvent.isComposing) return false;
    if (key === 'ArrowDown' || key === 'ArrowUp') {
      if (!isOpen) open(currentTarget);
      else setMarkedLabel(labels.at(key === 'ArrowDown' ? (marked + 1) % labels.length : Math.max(0, marked) - 1));
    } else if (marked >= 0 && !shiftKey && (key === 'Enter' || takingKeys.includes(key))) choose(marked);
    else {
      if (key === 'Enter' || key === 'Escape') close();
      return false;
    }
    event.preventDefault();
    return true;
  }

  const fieldProps = {
    role: 'combobox',
    autoComplete: 'off',
    spellCheck: false,
    'aria-autocomplete': 'list',
    'aria-expanded': isOpen,
    'aria-controls': isOpen ? id : undefined,
    'aria-activedescendant': marked < 0 ? undefined : `${id}-${marked}`,
  } as const;
  // Outside the panel, which would clip it. A press on it leaves the focus in the field.
  const list =
    isOpen &&
    createPortal(
      <div
        id={id}
        className="menu suggestions"
        role="listbox"
        aria-label="Suggestions"
        style={style}
        onMouseDown={(event) => event.preventDefault()}
      >
        {labels.map((label, place) => (
          <div
            key={label}
            id={`${id}-${place}`}
            className="row"
            role="option"
            aria-selected={place === marked}
            onClick={() => choose(place)}
          >
            <Name text={label} among={labels} />
          </div>
        ))}
      </div>,
      document.body,
    );
  return { fieldProps, list, open, close, takeKey };
}
