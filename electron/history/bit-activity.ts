import type { BitActivity } from '../../shared/api/analysis';
import type { Params } from '../../shared/api/requests';
import { frameAt, lengthAt } from '../../shared/can/batch';
import { MAX_FD_LENGTH } from '../../shared/can/frame';
import type { FrameSource } from '../../shared/catalog/model';
import type { RecordingReader } from '../recording/reader';
import { slicesAround, visitFramesOf, WHOLE_RUN } from './select-frames';

function lastData(reader: RecordingReader, source: FrameSource, at: number): Uint8Array | null {
  for (const slice of slicesAround(reader, { from: -Infinity, to: at }).reverse()) {
    let data: Uint8Array | undefined;
    visitFramesOf(reader, slice, source, (block, frame) => {
      if (block.time[frame]! <= at) data = frameAt(block, frame).data;
    });
    if (data) return data.slice();
  }
  return null;
}

/** Counts how often each bit of one ID changes. */
export function bitActivity(
  reader: RecordingReader,
  { at, range = WHOLE_RUN, ...source }: Params<'bitActivity'> & { at: number },
): BitActivity {
  const [changes, before] = [new Uint32Array(8 * MAX_FD_LENGTH), new Uint8Array(MAX_FD_LENGTH)];
  let [frames, longest] = [0, 0];
  for (const slice of slicesAround(reader, range)) {
    visitFramesOf(reader, slice, source, (block, frame) => {
      if (block.time[frame]! < range.from || block.time[frame]! > range.to) return;
      const length = lengthAt(block, frame);
      for (let byte = 0; byte < length; byte++) {
        const value = block.data[block.offset[frame]! + byte]!;
        for (let flips = byte < longest ? value ^ before[byte]! : 0, bit = 8 * byte; flips; flips >>= 1, bit++)
          changes[bit]! += flips & 1;
        before[byte] = value;
      }
      frames++;
      longest = Math.max(longest, length);
    });
  }
  const data = lastData(reader, source, at);
  return { frames, changes: changes.slice(0, 8 * Math.max(longest, data?.length ?? 0)), data };
}
