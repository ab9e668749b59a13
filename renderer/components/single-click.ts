import type { MouseEvent } from 'react';

/** Leaves out the second click of a double click, which would act again, or on what has moved under the pointer. */
export function singleClick(act: () => void): (event: MouseEvent) => void {
  return ({ detail: clicks }) => {
    if (clicks < 2) act();
  };
}
