import { Evaluator } from '../../../shared/analysis/evaluator';
import { Program } from '../../../shared/analysis/program';
import type { FrameBatch } from '../../../shared/can/batch';
import { rebound, type BoundBus } from '../../../shared/catalog/binding';
import { FrameDecoder } from '../../../shared/codec/frame-decoder';
import { SeriesDecoder } from '../../../shared/series/series-decoder';
import type { MathChannel } from '../../../shared/workspace/workspace';
import type { LogSource } from '../log-format';
import { wantedMath, type Decoding } from './decoding';

export interface MathSample {
  readonly channel: MathChannel;
  readonly value: number;
}

const keyOf = ({ time, id, flags }: FrameBatch, frame: number): string => `${time[frame]} ${id[frame]} ${flags[frame]}`;

/** Works out math channels before a log is cut, so that an integral starts where the run does. */
export class MathTap {
  readonly source: LogSource;
  readonly warnings: string[] = [];
  /** Of the batch that is being read, by the frame that gave them. */
  private readonly waiting = new Map<string, MathSample[][]>();

  constructor(source: LogSource, decoding: Decoding) {
    const buses: BoundBus[] = [];
    const decoder = new FrameDecoder(decoding.catalog, buses, decoding.earlier);
    const [program, wanted] = [new Program(decoder.messages, decoding.math ?? []), wantedMath(decoding)];
    for (const channel of wanted) {
      const problem = program.addChannel(channel);
      if (problem) this.warnings.push(`the math channel "${channel.name}" is left out. ${problem}`);
    }
    const evaluator = new Evaluator(program, new SeriesDecoder(decoder));
    const { waiting } = this;
    let samples: MathSample[] = [];
    const sample = (channel: MathChannel, _time: number, value: number): void => {
      if (wanted.includes(channel)) samples.push({ channel, value });
    };

    async function* batches(): AsyncGenerator<FrameBatch> {
      for await (const batch of source.batches) {
        buses.push(...source.buses.slice(buses.length).map((bus) => rebound(bus, decoding.bindings)));
        waiting.clear();
        for (let frame = 0; frame < batch.count; frame++) {
          evaluator.feed(batch, { sample }, frame, frame + 1);
          if (samples.length === 0) continue;
          const key = keyOf(batch, frame);
          if (!waiting.get(key)?.push(samples)) waiting.set(key, [samples]);
          samples = [];
        }
        yield batch;
      }
    }
    this.source = wanted.length > 0 ? { ...source, batches: batches() } : source;
  }

  /** Call it once for each frame that is left after the cut. */
  take(batch: FrameBatch, frame: number): readonly MathSample[] | undefined {
    return this.waiting.size > 0 ? this.waiting.get(keyOf(batch, frame))?.shift() : undefined;
  }
}
