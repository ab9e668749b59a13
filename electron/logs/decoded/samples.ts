import { MATH_FOLDER } from '../../../shared/analysis/names';
import type { Channel, Signal } from '../../../shared/catalog/model';
import { fillTemplate } from '../../../shared/catalog/template';
import { labelOf } from '../../../shared/codec/format-value';
import type { MessageDecoder } from '../../../shared/codec/message-decoder';
import { stateOf } from '../../../shared/codec/states';
import { UserError } from '../../../shared/errors';
import type { MessageBuses } from '../../../shared/series/message-buses';
import { SeriesDecoder, type BusSeries, type SampleVisitor } from '../../../shared/series/series-decoder';
import { idOnBus } from '../../../shared/series/series-id';
import { plural } from '../../../shared/text/plural';
import type { MathChannel } from '../../../shared/workspace/workspace';
import type { DecodedLog } from './decoded-log';

const SAMPLES_OF_BATCH = 16_384;
const MOST_SERIES = 250_000;

/** A series on one bus. */
export interface Series {
  /** From 0, in order of appearance. */
  readonly number: number;
  readonly bus: string;
  readonly message: string;
  /** As in JSON Lines, with `[0]` for an element of a vector and ` (sent)` for our own frames. */
  readonly name: string;
  /** As in the window, but without the bus. */
  readonly path: string;
  readonly unit: string;
  /** Whether its message has come on several buses so far. */
  readonly isSplit?: () => boolean;
}

export interface Sample {
  /** In microseconds since the log's epoch. */
  readonly time: number;
  readonly series: Series;
  readonly value: number | bigint;
  readonly label: string | null;
  /** The value only stands for its label, such as "not available". */
  readonly isState: boolean;
}

/** The columns of a table with a row for each sample. */
export const SAMPLE_HEADINGS = ['time', 'elapsed', 'bus', 'message', 'signal', 'value', 'unit', 'label'] as const;

/** A series may be chosen for every bus by its plain id, or for one bus. */
export function isWantedOnBus({ decoding: { isWanted } }: DecodedLog, plainId: string, bus: string): boolean {
  return !isWanted || [plainId, idOnBus(plainId, bus)].map(isWanted).includes(true);
}

class SeriesRegister {
  private readonly byKey = new Map<string, Series>();
  /** Null for one that is not wanted. */
  private readonly known = new WeakMap<BusSeries, Series | null>();

  constructor(
    private readonly log: DecodedLog,
    private readonly buses: MessageBuses,
  ) {}

  find(info: BusSeries, decoder: MessageDecoder, channel: Channel): Series | null {
    let series = this.known.get(info);
    if (series === undefined) {
      series = isWantedOnBus(this.log, info.plainId, info.bus) ? this.enter(info, decoder, channel) : null;
      this.known.set(info, series);
    }
    return series;
  }

  ofMath({ name, unit }: MathChannel): Series {
    const path = MATH_FOLDER + name;
    if (!this.byKey.has(path))
      this.byKey.set(path, { number: this.byKey.size, bus: '', message: '', name: path, path, unit });
    return this.byKey.get(path)!;
  }

  private enter(
    { plainId: path, unit, bus, sent }: BusSeries,
    { exactValue, message }: MessageDecoder,
    channel: Channel,
  ): Series {
    const name = fillTemplate(channel.name, exactValue) + path.slice(fillTemplate(channel.path, exactValue).length);
    const facts = { bus, message: message.name, name, path, unit };
    const key = JSON.stringify(facts);
    const isSplit = (): boolean => !channel.source && this.buses.isSplit(message, sent);
    if (!this.byKey.has(key)) this.byKey.set(key, { number: this.byKey.size, isSplit, ...facts });
    if (this.byKey.size > MOST_SERIES)
      throw new UserError(`The log has over ${plural(MOST_SERIES, 'signal')}, such as ${path}. Choose some of them.`);
    return this.byKey.get(key)!;
  }
}

/** Every value of the wanted series, in the order of the frames. */
export async function* samplesOf(log: DecodedLog): AsyncGenerator<Sample[]> {
  const decoder = new SeriesDecoder(log.decoder);
  const register = new SeriesRegister(log, decoder.buses);
  let samples: Sample[] = [];
  let [count, firstOfFrame] = [0, 0];
  for await (const batch of log.batches()) {
    decoder.buses.noteFrames(batch);
    const take: SampleVisitor = (info, message, index, frame, channel) => {
      const series = register.find(info, message, channel);
      if (!series) return;
      const [signal, value]: [Signal, Sample['value']] = [message.message.signals[index]!, message.exactValue(index)];
      // Of two channels of one frame that fill to the same name, the later stands.
      let at = firstOfFrame;
      while (at < samples.length && samples[at]!.series !== series) at++;
      const state = message.isState(index) ? stateOf(message.message, signal, value) : undefined;
      samples[at] = {
        time: batch.time[frame]!,
        series,
        value,
        label: state ?? labelOf(signal, value) ?? null,
        isState: state !== undefined,
      };
      count++;
    };
    for (let frame = 0; frame < batch.count; frame++) {
      firstOfFrame = samples.length;
      decoder.visit(batch, frame, take);
      for (const { channel, value } of log.math.take(batch, frame, log.buses[batch.bus[frame]!]?.name) ?? []) {
        samples.push({
          time: batch.time[frame]!,
          series: register.ofMath(channel),
          value,
          label: null,
          isState: false,
        });
        count++;
      }
      if (samples.length < SAMPLES_OF_BATCH && frame < batch.count - 1) continue;
      if (samples.length > 0) yield samples;
      samples = [];
    }
  }
  if (count === 0) log.warn('there are no values: no frame matches a message, or holds a chosen signal.');
}
