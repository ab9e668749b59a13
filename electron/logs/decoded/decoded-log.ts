import { lengthAt, type FrameBatch } from '../../../shared/can/batch';
import { carriesData } from '../../../shared/can/frame';
import { rebound, type Bindings, type BoundBus } from '../../../shared/catalog/binding';
import type { Catalog } from '../../../shared/catalog/model';
import { FrameDecoder, type Era } from '../../../shared/codec/frame-decoder';
import { plural } from '../../../shared/text/plural';
import type { LogSource } from '../log-format';

export interface Decoding {
  readonly catalog: Catalog;
  readonly earlier: readonly Era[];
  readonly bindings?: Bindings;
  /** Hears of each bus before its first frame is decoded, and may throw. */
  readonly onBus: (bus: BoundBus) => void;
  /** Which series to keep, by their ids. All without it. */
  readonly isWanted?: (id: string) => boolean;
}

/** A log with the definitions that decode it. */
export class DecodedLog {
  readonly decoder: FrameDecoder;
  readonly buses: BoundBus[] = [];
  /** Of writing. */
  private readonly remarks: string[] = [];
  private shortFrames = 0;

  constructor(
    readonly source: LogSource,
    readonly decoding: Decoding,
  ) {
    this.decoder = new FrameDecoder(decoding.catalog, this.buses, decoding.earlier);
  }

  /** Complete once the batches have ended. */
  get warnings(): string[] {
    const short = `${plural(this.shortFrames, 'malformed frame')}: shorter than the message's definition.`;
    return [...this.source.warnings, ...(this.shortFrames > 0 ? [short] : []), ...this.remarks];
  }

  warn(text: string): void {
    this.remarks.push(text);
  }

  async *batches(): AsyncGenerator<FrameBatch> {
    for await (const batch of this.source.batches) {
      for (const bus of this.source.buses
        .slice(this.buses.length)
        .map((found) => rebound(found, this.decoding.bindings))) {
        this.decoding.onBus(bus);
        this.buses.push(bus);
      }
      for (let index = 0; index < batch.count; index++) {
        const flags = batch.flags[index]!;
        const needed =
          this.decoder.messageOf(batch.time[index]!, batch.bus[index]!, batch.id[index]!, flags)?.length ?? 0;
        if (carriesData(flags) && lengthAt(batch, index) < needed) this.shortFrames++;
      }
      yield batch;
    }
  }
}
