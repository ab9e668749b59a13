import { carriesData, Flag, type Frame } from '../../shared/can/frame';
import { hexId } from '../../shared/can/hex';
import { streamKey, StreamMap } from '../../shared/can/stream';

const RECENT_US = 3e6;
/** A scan of random IDs must not fill the memory. */
const MOST_IDS = 65_536;
const MOST_NAMED = 5;

/** Knows which IDs other nodes are sending on a link. Two senders of one ID destroy each other's frames, or take turns. */
export class Rivals {
  private heardAt = new StreamMap<number>();

  hear(time: number, bus: number, id: number, flags: number): void {
    if (flags & (Flag.Sent | Flag.Remote | Flag.Error)) return;
    if (this.heardAt.size >= MOST_IDS) this.heardAt = new StreamMap();
    this.heardAt.set(bus, streamKey(id, flags), time);
  }

  sends(now: number, bus: number, { id, flags }: Frame): boolean {
    return (
      carriesData(flags) && now - (this.heardAt.get(bus, streamKey(id, flags & Flag.Extended)) ?? -Infinity) < RECENT_US
    );
  }
}

export function describeRivals(frames: readonly Frame[], link: string): string {
  const ids = [...new Set(frames.map(({ id, flags }) => hexId(id, (flags & Flag.Extended) !== 0)))];
  const others = ids.length > MOST_NAMED ? ` and ${ids.length - MOST_NAMED} more` : '';
  return `Another node on ${link} is sending ${ids.slice(0, MOST_NAMED).join(', ')}${others}. Receivers would get its values and ours in turn.`;
}
