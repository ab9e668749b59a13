import { withLogs } from '../../electron/logs/open-logs';

/** In a recording of a stand-in's flood, where each frame holds its number. */
export async function countFloodInOrder(path) {
  let count = 0;
  await withLogs([path], {}, async ({ batches }) => {
    for await (const { count: frames, data, offset } of batches)
      for (let index = 0; index < frames; index++)
        if (Buffer.from(data.subarray(offset[index], offset[index] + 4)).readUInt32LE() === count) count++;
  });
  return count;
}
