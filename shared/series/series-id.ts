// A series' id is its path, then `[0]` for an element of a vector, then ` on can0` if its message is on several buses,
// then ` (sent)` for our own frames. The plain id is the same without the bus.
import type { SeriesInfo } from '../api/results';
import { groupBy } from '../group-by';

export const SENT_SUFFIX = ' (sent)';

/** Of the signals that are named in a workspace. Each is of one bus, so its id never needs to name that. */
export const NAMED_FOLDER = 'Named/';

export function isNamedSeries(id: string): boolean {
  return id.startsWith(NAMED_FOLDER) && !id.includes('/', NAMED_FOLDER.length);
}

const BUS_SEPARATOR = ' on ';

export function withoutSentSuffix(id: string): string {
  return id.endsWith(SENT_SUFFIX) ? id.slice(0, -SENT_SUFFIX.length) : id;
}

export function idOnBus(plainId: string, bus: string): string {
  const received = withoutSentSuffix(plainId);
  return received + BUS_SEPARATOR + bus + plainId.slice(received.length);
}

/** The inverse of `idOnBus`. A path such as `Lights on time` looks the same, so try the whole text as a plain id first. */
export function splitAtBus(id: string): { plainId: string; bus: string } | undefined {
  const received = withoutSentSuffix(id);
  const at = received.lastIndexOf(BUS_SEPARATOR);
  if (at < 0) return undefined;
  return { plainId: received.slice(0, at) + id.slice(received.length), bus: received.slice(at + BUS_SEPARATOR.length) };
}

export function plainIdOf({ id, plainId }: Pick<SeriesInfo, 'id' | 'plainId'>): string {
  return plainId ?? id;
}

/** Finds what a saved id stands for in a run, whichever buses that run has. */
export class SeriesLookup {
  private readonly byId: ReadonlyMap<string, SeriesInfo>;
  private readonly byPlainId: ReadonlyMap<string | undefined, SeriesInfo[]>;

  constructor(list: readonly SeriesInfo[]) {
    this.byId = new Map(list.map((info) => [info.id, info]));
    this.byPlainId = groupBy(list, ({ plainId }) => plainId);
  }

  /** An id may name its bus also where no other bus has the message. */
  infoOf(id: string): SeriesInfo | undefined {
    const plain = this.byId.get(splitAtBus(id)?.plainId ?? id);
    return this.byId.get(id) ?? (plain && { ...plain, id });
  }

  /** The ids of each bus, for a plain id whose message is on several. Any other id stands for itself. */
  expand(id: string): string[] {
    return (
      this.byPlainId
        .get(id)
        ?.map((info) => info.id)
        .sort() ?? [id]
    );
  }
}
