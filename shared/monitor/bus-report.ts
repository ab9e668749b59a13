import type { BusReport } from '../api/results';
import { carriesData, Flag, wireLength, type Frame } from '../can/frame';
import { busesDecoding, openChoices } from '../catalog/binding';
import { bitsAtNominalRate } from '../catalog/bus-load';
import { choicesIn, Contests, describeContest } from '../catalog/contests';
import type { Catalog, Message } from '../catalog/model';
import { fitsOneFrame } from '../codec/encode';
import { MessageTable, type FrameDecoder } from '../codec/frame-decoder';
import { MAX_STREAMS, type Monitor } from './monitor';

/** Another bus is suggested only if the present choice explains less than this share of what that one does. */
const CLEARLY_WORSE = 0.75;

const tablesOfCatalog = new WeakMap<Catalog, { name: string; size: number; table: MessageTable }[]>();

function tablesOf(catalog: Catalog) {
  let tables = tablesOfCatalog.get(catalog);
  tables ??= catalog.buses.map(({ name }) => {
    const messages = catalog.messages.filter((message) => message.bus === name && !message.isStandIn);
    return { name, size: messages.length, table: new MessageTable(messages) };
  });
  tablesOfCatalog.set(catalog, tables);
  return tables;
}

const contestsOfDecoder = new WeakMap<FrameDecoder, Contests[]>();

function contestsOf(decoder: FrameDecoder, bus: number): Contests {
  const { catalog, buses } = decoder;
  if (contestsOfDecoder.get(decoder)?.length !== buses.length)
    contestsOfDecoder.set(
      decoder,
      buses.map((bound) => new Contests(catalog, bound, buses)),
    );
  return contestsOfDecoder.get(decoder)![bus]!;
}

function hasItsLength(message: Message, { data, flags }: Frame): boolean {
  if (flags & Flag.LengthUnknown) return message.length <= data.length;
  return data.length === wireLength(message.length) || data.length === message.length || !fitsOneFrame(message);
}

/** How many of the frames their messages explain. Buses reuse IDs, so lengths tell them apart; some senders pad. */
function fit(frames: readonly Frame[], find: (frame: Frame) => Message | undefined): number {
  return frames.reduce((sum, frame) => {
    const message = find(frame);
    return sum + (!message ? 0 : hasItsLength(message, frame) ? 1 : frame.data.length > message.length ? 0.25 : 0);
  }, 0);
}

/** Of two buses that fit alike, the one with fewer messages missing. */
function bestMatch(catalog: Catalog, frames: readonly Frame[]): { name: string; fit: number } | undefined {
  return tablesOf(catalog)
    .map(({ name, size, table }) => ({ name, size, fit: fit(frames, ({ id, flags }) => table.find(id, flags)) }))
    .sort((a, b) => b.fit - a.fit || a.size - b.size)[0];
}

/** Of buses that contest IDs, the one that explains more frames than each of the others. */
function clearWinner(catalog: Catalog, frames: readonly Frame[], choices: readonly string[]): string | null {
  const [first, second] = tablesOf(catalog)
    .filter(({ name }) => choices.includes(name))
    .map(({ name, table }) => ({ name, fit: fit(frames, ({ id, flags }) => table.find(id, flags)) }))
    .sort((a, b) => b.fit - a.fit);
  return first && second && first.fit > second.fit ? first.name : null;
}

/** How the traffic of each recorded bus, up to `now`, compares with the definitions. */
export function reportBuses(monitor: Monitor, now: number): BusReport[] {
  const decoder = monitor.decoder.frames;
  const { catalog } = decoder;
  const streams = monitor.streamList();

  return decoder.buses.map((bound, bus) => {
    const find = ({ id, flags }: Frame): Message | undefined => {
      const message = decoder.messageOf(now, bus, id, flags);
      return message?.isStandIn ? undefined : message;
    };
    const onWire = streams.filter((stream) => stream.bus === bus && carriesData(stream.frame.flags));
    const received = onWire.filter(({ frame }) => !(frame.flags & Flag.Sent));
    const frames = received.map(({ frame }) => frame);
    const sum = (some: typeof streams, of: (stream: (typeof streams)[number]) => number): number =>
      some.reduce((total, stream) => total + of(stream), 0);

    const decodedBy = busesDecoding(catalog, bound);
    const separate = openChoices(catalog, bound);
    const contested = onWire.flatMap(({ frame }) => {
      const message = find(frame);
      return (message && contestsOf(decoder, bus).of(message, frame.id)) ?? [];
    });
    const contests = [...new Map(contested.map((contest) => [contest.winner, contest])).values()];
    const choices = separate.length > 0 ? separate : choicesIn(contests);
    const best = bestMatch(catalog, frames);
    const isBetter = best && !decodedBy.includes(best.name) && fit(frames, find) < CLEARLY_WORSE * best.fit;
    return {
      ...bound,
      decodedBy,
      choices,
      contestedIds: contests.map((contest) => describeContest(bound.name, contest)),
      suggestion:
        isBetter && (separate.length > 0 || best.fit >= frames.length / 2)
          ? best.name
          : clearWinner(catalog, frames, choicesIn(contests)),
      frames: sum(received, ({ traffic }) => traffic.count),
      unknownFrames: sum(received, ({ frame, traffic }) => (find(frame) ? 0 : traffic.count)),
      ...(monitor.streams.size >= MAX_STREAMS && { isPartial: true }),
      bitsPerSecond: sum(onWire, ({ traffic }) =>
        bitsAtNominalRate(traffic.bitsPerSecond(now), bound.bitrate ?? null, bound.dataBitrate ?? null),
      ),
      wrongLengths: frames.flatMap((frame) => {
        const message = find(frame);
        return message && !hasItsLength(message, frame)
          ? { message: message.name, defined: message.length, seen: frame.data.length }
          : [];
      }),
    };
  });
}
