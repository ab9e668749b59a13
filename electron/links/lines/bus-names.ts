import { SECOND } from '../../../shared/text/time';
import type { Line } from './line';

const MAX_LINK_BUSES = 32;
/** Without a checksum, a further name is believed once this many lines have had it within this time. */
const CONFIRMING_LINES = 3;
const CONFIRMING_TIME = 5 * SECOND;
/** Damage repeats a name too, but not within so few lines, and not with IDs that no known bus has. */
const NEAR_LINES = 100;
const MAX_DOUBTED_NAMES = 256;
const MAX_KNOWN_IDS = 4096;

interface BusListener {
  /** Its position among the link's buses. Nothing if the recording has no room. */
  addBus(name: string): number | undefined;
  frame(line: Line, time: number, bus: number): void;
  refused(kind: 'lost' | 'malformed', text: string): void;
}

interface Doubted {
  readonly line: Line;
  readonly time: number;
  /** How many lines had come before it. */
  readonly number: number;
}

/** Finds the bus of each line. A garbled name must not make a bus, since a second bus renames every series. */
export class BusNames {
  private readonly positions = new Map<string, number>();
  private readonly doubted = new Map<string, Doubted[]>();
  private readonly knownIds = new Set<number>();
  private lines = 0;

  /** If the user has `listed` the names, there are no others. */
  constructor(
    private readonly listed: readonly string[] | undefined,
    private readonly listener: BusListener,
  ) {}

  get isWaiting(): boolean {
    return this.doubted.size > 0;
  }

  take(line: Line, time: number): void {
    const { listed, listener } = this;
    const name = line.bus || (listed?.[0] ?? '');
    const bus = this.positions.get(name);
    this.lines++;
    if (bus !== undefined) {
      if (!line.isSealed && this.knownIds.size < MAX_KNOWN_IDS) this.knownIds.add(line.id);
      listener.frame(line, time, bus);
    } else if (listed && !listed.includes(name))
      listener.refused(
        line.isSealed ? 'lost' : 'malformed',
        `A line is of the bus ${name}, which "buses=" does not list.`,
      );
    else if (listed || line.isSealed || this.positions.size === 0) this.open(name, [{ line, time }]);
    else this.doubt(name, { line: line.copy(), time, number: this.lines });
  }

  tick(now: number): void {
    for (const [name, lines] of this.doubted) {
      while (lines[0] && now - lines[0].line.arrival >= CONFIRMING_TIME) this.refuse(lines.shift()!.line);
      if (lines.length === 0) this.doubted.delete(name);
    }
  }

  private doubt(name: string, newest: Doubted): void {
    const lines = this.doubted.get(name) ?? [];
    if (lines.length === 0 && this.doubted.size >= MAX_DOUBTED_NAMES) return this.refuse(newest.line);
    this.doubted.set(name, lines);
    if (lines.push(newest) < CONFIRMING_LINES) return;
    const isFrequent = newest.number - lines.at(-CONFIRMING_LINES)!.number <= NEAR_LINES;
    const ownIds = lines.filter(({ line }) => !this.knownIds.has(line.id)).length;
    if (!isFrequent && ownIds < CONFIRMING_LINES) return;
    this.doubted.delete(name);
    this.open(name, lines);
  }

  private open(name: string, lines: readonly Omit<Doubted, 'number'>[]): void {
    const { listener, positions } = this;
    const bus = positions.size < MAX_LINK_BUSES ? listener.addBus(name) : undefined;
    if (bus !== undefined) positions.set(name, bus);
    for (const { line, time } of lines) {
      if (bus !== undefined) listener.frame(line, time, bus);
      else listener.refused('lost', `There is no room for the bus ${name}. A link has ${MAX_LINK_BUSES} at most.`);
    }
  }

  private refuse({ bus }: Line): void {
    const text = bus
      ? `Too few lines name the bus ${bus}, so the name may be garbled. If it is right, list all buses in the link's address, as in ?buses=can0,can1.`
      : 'A line names no bus while the others do, so its start may be lost.';
    this.listener.refused('malformed', text);
  }
}
