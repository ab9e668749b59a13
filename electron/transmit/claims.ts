import { idOfKey, undoEachOther, type Claim } from '../../shared/codec/outgoing';
import type { Destination } from './send-queue';

export interface Planned extends Claim {
  readonly to: Destination;
}

function placeOf({ to, key }: Planned): string {
  return `${to.linkId} ${to.bus} ${idOfKey(key)}`;
}

/** What one sender puts on the buses, to be compared with what another does. */
export class Claims {
  private readonly byPlace = new Map<string, Planned[]>();

  constructor(planned: readonly Planned[]) {
    for (const what of planned) {
      const known = this.byPlace.get(placeOf(what));
      if (known) known.push(what);
      else this.byPlace.set(placeOf(what), [what]);
    }
  }

  /** One that `other` would undo. */
  undoneBy(other: Planned): Planned | undefined {
    return this.byPlace.get(placeOf(other))?.find((own) => undoEachOther(own, other));
  }
}
