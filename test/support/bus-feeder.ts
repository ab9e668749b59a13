import { setTimeout as delay } from 'node:timers/promises';
import { loadDefinitions } from '../../electron/definitions/load';
import { frameLine } from '../../electron/links/slcan/protocol';
import { frameAt } from '../../shared/can/batch';
import { traffic } from './bench';
import { startAdapter } from './slcan-emulator';

/** The traffic repeats after this. */
const LAP_SECONDS = 30;
export const STEP_MS = 2;
/** An adapter drops what does not fit its buffer. */
const BUFFER_BYTES = 65_536;

/** For each bus, the lines of each step of a lap. */
export function lapOf(catalog) {
  const steps = catalog.buses.map(() => Array.from({ length: (1000 * LAP_SECONDS) / STEP_MS }, () => []));
  for (const batch of traffic(catalog, LAP_SECONDS)) {
    for (let index = 0; index < batch.count; index++)
      steps[batch.bus[index]]
        .at(Math.min(steps[0].length - 1, batch.time[index] / 1000 / STEP_MS))
        .push(frameLine(frameAt(batch, index)));
  }
  return steps;
}

/** A process with an emulated adapter for each bus. Like a bus, it never waits for its reader. */
export async function runFeeder(definitions) {
  const lap = lapOf(loadDefinitions(definitions).catalog).map((steps) =>
    steps.map((lines) => ({ frames: lines.length, text: lines.map((line) => `${line}\r`).join('') })),
  );
  const adapters = await Promise.all(lap.map(() => startAdapter()));
  process.on('disconnect', () => Promise.all(adapters.map((adapter) => adapter.unplug())).then(() => process.exit()));
  process.on('message', async ({ seconds, speed }) => {
    const [start, end] = [Date.now(), (1000 * seconds * speed) / STEP_MS];
    let [fed, dropped] = [0, 0];
    for (let step = 0; step < end; await delay(STEP_MS)) {
      const due = Math.min(end, Math.floor(((Date.now() - start) * speed) / STEP_MS));
      adapters.forEach((adapter, bus) => {
        const parts = Array.from({ length: due - step }, (_, ahead) => lap[bus][(step + ahead) % lap[bus].length]);
        const frames = parts.reduce((sum, part) => sum + part.frames, 0);
        fed += frames;
        if (adapter.backlog() > BUFFER_BYTES) dropped += frames;
        else if (frames > 0) adapter.write(parts.map(({ text }) => text).join(''));
      });
      step = due;
    }
    process.send({ start, fed, dropped });
  });
  process.send(adapters.map(({ address }) => address));
}
