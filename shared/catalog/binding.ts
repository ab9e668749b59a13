import { fileNameOf, filesOfOtherBuses } from './bus-files';
import type { Bus, Catalog, Message } from './model';

/** The catalog's buses that decode a bus; none leaves it raw. Null leaves the choice to the names. */
export type Binding = readonly string[] | null;

/** By the name of a link's or log's bus. */
export type Bindings = ReadonlyMap<string, Binding>;

/** A bus of a link, log or recording. */
export interface BoundBus {
  readonly name: string;
  readonly binding: Binding;
  /** Where its link knew them. */
  readonly bitrate?: number;
  readonly dataBitrate?: number;
}

/** Separate buses reuse IDs, so one of them applies unasked only if it has no rival. */
export function applyWhenUnbound(buses: readonly Bus[]): string[] {
  const hasRivals = buses.filter((bus) => bus.isSeparate).length > 1;
  return buses.filter((bus) => !(bus.isSeparate && hasRivals)).map((bus) => bus.name);
}

/** Nothing for an unbound bus. A binding that was made for other definitions counts as none. */
function boundTo({ buses }: Catalog, { name, binding }: BoundBus): string[] | undefined {
  const names = buses.map((bus) => bus.name);
  const known = binding?.filter((bound) => names.includes(bound));
  if (known && (known.length > 0 || binding?.length === 0)) return known;
  return names.includes(name) ? [name] : undefined;
}

/** Whether a binding, or a bus of the same name, says what decodes it. */
export function isChosen(catalog: Catalog, bus: BoundBus): boolean {
  return boundTo(catalog, bus) !== undefined;
}

/** The files that an unbound bus does not use, since its name picks others. */
function filesLeftOut(catalog: Catalog, bus: BoundBus): ReadonlySet<string> {
  return isChosen(catalog, bus) ? new Set() : filesOfOtherBuses(catalog, bus.name);
}

/** The names of the catalog's buses that decode a bus. */
export function busesDecoding(catalog: Catalog, bus: BoundBus): string[] {
  const leftOut = filesLeftOut(catalog, bus);
  const inUse = catalog.buses.filter(
    ({ files, isSeparate }) => isSeparate || !files?.every((path) => leftOut.has(path)),
  );
  return boundTo(catalog, bus) ?? applyWhenUnbound(inUse);
}

/** The buses that somebody must choose from, since guessing would show wrong numbers. Empty if there is no need. */
export function openChoices(catalog: Catalog, bus: BoundBus): string[] {
  if (boundTo(catalog, bus)) return [];
  const applying = applyWhenUnbound(catalog.buses);
  return catalog.buses.map(({ name }) => name).filter((name) => !applying.includes(name));
}

export function messagesOn(catalog: Catalog, bus: BoundBus): readonly Message[] {
  const names = new Set(busesDecoding(catalog, bus));
  const leftOut = filesLeftOut(catalog, bus);
  return catalog.messages.filter(
    ({ bus, position, isStandIn }) => names.has(bus) && !leftOut.has(position.file) && !isStandIn,
  );
}

/** Why a message must not be sent on a bus: there its ID may mean something else. */
export function wrongBusFor(catalog: Catalog, bus: BoundBus, message: Message): string | undefined {
  const { file } = message.position;
  if (filesLeftOut(catalog, bus).has(file))
    return `${message.name} is in ${fileNameOf(file)}, which clashes with the file that is named after ${bus.name}.`;
  if (busesDecoding(catalog, bus).includes(message.bus)) return undefined;
  const bound = boundTo(catalog, bus);
  const state = bound ? `is bound to ${bound.join(', ') || 'nothing'}` : 'is not bound to a bus';
  return `${message.name} belongs on ${message.bus}, and ${bus.name} ${state}.`;
}

export function rebound(bus: BoundBus, bindings: Bindings | undefined): BoundBus {
  const binding = bindings?.get(bus.name);
  return binding === undefined ? bus : { ...bus, binding };
}
