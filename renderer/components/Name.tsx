import { createContext, memo, useContext } from 'react';
import { nameParts } from './name-parts';

/** The names of a list whose rows do not know each other. */
export const ListedNames = createContext<readonly string[]>([]);

interface NameProps {
  text: string;
  /** The names that it must not be taken for. Without it, the `ListedNames`. */
  among?: readonly string[];
  className?: string;
  /** Without it, the whole name. With an empty one, the row's own title shows. */
  title?: string;
}

function isSame(a: NameProps, b: NameProps): boolean {
  const hasSameList =
    a.among === b.among || (a.among?.length === b.among?.length && a.among!.every((name, at) => name === b.among![at]));
  return hasSameList && a.text === b.text && a.className === b.className && a.title === b.title;
}

const Parts = memo(function Parts({ text, among = [], className = '', title = text }: NameProps) {
  // The parts are drawn by CSS. So the page holds the name once and in one piece, for screen readers and for copying.
  return (
    <span className={`short-name ${className}`} title={title || undefined}>
      <span>{text}</span>
      {nameParts(text, among).map((part, place) => (
        <span key={place} aria-hidden data-text={part.text} data-shrinks={part.shrinks} />
      ))}
    </span>
  );
}, isSame);

/** A name that keeps what tells it from its neighbours when it does not fit. Nothing is measured: CSS does the cutting. */
export function Name(props: NameProps) {
  const listed = useContext(ListedNames);
  return <Parts {...props} among={props.among ?? listed} />;
}
