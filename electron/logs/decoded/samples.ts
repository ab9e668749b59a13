import { MATH_FOLDER } from '../../../shared/analysis/names';
import type { SeriesInfo } from '../../../shared/api/results';
import type { Channel, Signal } from '../../../shared/catalog/model';
import { fillTemplate } from '../../../shared/catalog/template';
import { labelOf } from '../../../shared/codec/format-value';
import type { MessageDecoder } from '../../../shared/codec/message-decoder';
import { UserError } from '../../../shared/errors';
import { SeriesDecoder, type SampleVisitor } from '../../../shared/series/series-decoder';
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
  /** As in the window. */
  readonly path: string;
  readonly unit: string;
}

export interface Sample {
  /** In microseconds since the log's epoch. */
  readonly time: number;
  readonly series: Series;
  readonly value: number | bigint;
  readonly label: string | null;
}

/** The columns of a table with a row for each sample. */
export const SAMPLE_HEADINGS = ['time', 'elapsed', 'bus', 'message', 'signal', 'value', 'unit', 'label'] as const;

class SeriesRegister {
  private readonly byKey = new Map<string, Series>();
  /** By bus. Null for one that is not wanted. */
  private readonly known = new WeakMap<SeriesInfo, (Series | null)[]>();

  constructor(private readonly log: DecodedLog) {}

  find(info: SeriesInfo, bus: number, decoder: MessageDecoder, channel: Channel): Series | null {
    let onBuses = this.known.get(info);
    if (!onBuses) this.known.set(info, (onBuses = []));
    if (onBuses[bus] === undefined)
      onBuses[bus] = (this.log.decoding.isWanted?.(info.id) ?? true) ? this.enter(info, bus, decoder, channel) : null;
    return onBuses[bus];
  }

  ofMath({ name, unit }: MathChannel): Series {
    const path = MATH_FOLDER + name;
    if (!this.byKey.has(path))
      this.byKey.set(path, { number: this.byKey.size, bus: '', message: '', name: path, path, unit });
    return this.byKey.get(path)!;
  }

  private enter(
    { id: path, unit }: SeriesInfo,
    bus: number,
    { exactValue, message }: MessageDecoder,
    channel: Channel,
  ): Series {
    const name = fillTemplate(channel.name, exactValue) + path.slice(fillTemplate(channel.path, exactValue).length);
    const facts = { bus: this.log.buses[bus]!.name, message: message.name, name, path, unit };
    const key = JSON.stringify(facts);
    if (!this.byKey.has(key)) this.byKey.set(key, { number: this.byKey.size, ...facts });
    if (this.byKey.size > MOST_SERIES)
      throw new UserError(`The log has over ${plural(MOST_SERIES, 'signal')}, such as ${path}. Choose some of them.`);
    return this.byKey.get(key)!;
  }
}

/** Every value of the wanted series, in the order of the frames. */
export async function* samplesOf(log: DecodedLog): AsyncGenerator<Sample[]> {
  const [decoder, register] = [new SeriesDecoder(log.decoder), new SeriesRegister(log)];
  let samples: Sample[] = [];
  let [count, firstOfFrame] = [0, 0];
  for await (const batch of log.batches()) {
    const take: SampleVisitor = (info, message, index, frame, channel) => {
      const series = register.find(info, batch.bus[frame]!, message, channel);
      if (!series) return;
      const [signal, value]: [Signal, Sample['value']] = [message.message.signals[index]!, message.exactValue(index)];
      // Of two channels of one frame that fill to the same name, the later stands.
      let at = firstOfFrame;
      while (at < samples.length && samples[at]!.series !== series) at++;
      samples[at] = { time: batch.time[frame]!, series, value, label: labelOf(signal, value) ?? null };
      count++;
    };
    for (let frame = 0; frame < batch.count; frame++) {
      firstOfFrame = samples.length;
      decoder.visit(batch, frame, take);
      for (const { channel, value } of log.math.take(batch, frame) ?? []) {
        samples.push({ time: batch.time[frame]!, series: register.ofMath(channel), value, label: null });
        count++;
      }
      if (samples.length < SAMPLES_OF_BATCH && frame < batch.count - 1) continue;
      if (samples.length > 0) yield samples;
      samples = [];
    }
  }
  if (count === 0) log.warn('there are no values: no frame matches a message, or holds a chosen signal.');
}
