import type { BusState } from '../../../shared/can/error-frame';
import { plural } from '../../../shared/text/plural';
import type { FrameSink } from '../link';
import type { StatusBits } from './families';
import type { Adapter, SlcanSettings } from './handshake';

const BITS_OF_SERIAL_BYTE = 10;
/** Of a frame with a standard ID and eight bytes: as a line, and on the bus. */
const [LINE_BYTES, BUS_BITS] = [22, 125];
const [NEARLY_FULL, SURELY_NO_UART] = [0.85, 1.2];

function capacityOf({ baud, bitrate }: SlcanSettings): { text: string; isEnough: boolean } {
  const frames = Math.floor(baud / BITS_OF_SERIAL_BYTE / LINE_BYTES);
  const percent = Math.round((100 * frames * BUS_BITS) / bitrate);
  return {
    text: `${baud} baud carries about ${plural(frames, 'frame')} a second, which is ${percent} % of this bus`,
    isEnough: percent >= 100,
  };
}

export function doubtsAbout({ family, isMute }: Adapter, settings: SlcanSettings): string[] {
  const { path, listenOnly } = settings;
  const capacity = capacityOf(settings);
  return [
    isMute && `Nothing answers on ${path}. If no frames arrive, check that it is the adapter's port, and its baud.`,
    listenOnly &&
      !family.isTrulySilent &&
      `Listen-only is not guaranteed on ${path} (${family.name}). Pitwall sends nothing, but the adapter may acknowledge frames, and disturbs a bus of another bit rate.`,
    family.hasUart && !capacity.isEnough && `On ${path}, ${capacity.text}. The adapter drops the rest unseen.`,
  ].filter((text) => typeof text === 'string');
}

function stateOf(flags: number, bits: StatusBits): BusState {
  if (flags & bits.busOff) return 'bus off';
  if (flags & bits.passive) return 'error passive';
  return flags & bits.warning ? 'error warning' : 'error active';
}

export function reportStatus(flags: number, bits: StatusBits, sink: FrameSink): void {
  if (flags & bits.overrun) sink.trouble('lost', 1, 'The adapter overflowed, and lost one frame or more.');
  if (flags & bits.busError)
    sink.warn("The adapter reports errors on the bus. Check its bit rate, and the bus's termination.");
  sink.state(stateOf(flags, bits));
}

/** Notices a UART that is full, behind which an adapter drops frames without a word. */
export class SerialLoad {
  private bytes = 0;
  private mayBeUart: boolean;

  constructor(
    private readonly settings: SlcanSettings,
    { family }: Adapter,
    private since: number,
  ) {
    this.mayBeUart = family.hasUart !== false;
  }

  note(bytes: number): void {
    this.bytes += bytes;
  }

  /** Call it about once a second. */
  check(sink: FrameSink): void {
    const now = sink.now();
    const share = (this.bytes * BITS_OF_SERIAL_BYTE * 1e6) / (now - this.since) / this.settings.baud;
    [this.bytes, this.since] = [0, now];
    this.mayBeUart &&= share < SURELY_NO_UART;
    if (!this.mayBeUart || share < NEARLY_FULL) return;
    sink.warn(
      `The serial line of ${this.settings.path} is nearly full: ${capacityOf(this.settings).text}. Unless the adapter is of a kind that ignores the baud, it is dropping frames unseen.`,
    );
  }
}
