// Feeds an emulated SLCAN adapter at a fixed rate, and checks what Pitwall and python-can make of the same frames.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { loadDefinitions } from '../../electron/definitions/load';
import { Capture } from '../../electron/engine/capture';
import { frameLine } from '../../electron/links/slcan/protocol';
import { withLogs } from '../../electron/logs/open-logs';
import { frameAt } from '../../shared/can/batch';
import { Simulator } from '../../shared/simulate/simulator';
import { startAdapter } from '../support/slcan-emulator';

const RATE = 20_000;
const SECONDS = Number(process.argv[2] ?? 60);
const MESSAGES = 100;
const PEER_SECONDS = Math.min(5, SECONDS);
const PYTHON = '/usr/bin/python3';

const PEER = `
import can, os, sys, threading
bus = can.Bus(interface='slcan', channel=sys.argv[1], bitrate=500000, sleep_after_open=0)
log = can.SqliteWriter(sys.argv[2])
print('open', flush=True)
count = 0
def report():
    print(count, flush=True)
    os._exit(0)
# From a thread, since recv may not return for minutes.
threading.Timer(float(sys.argv[3]), report).start()
while True:
    frame = bus.recv(0.1)
    if frame:
        log(frame)
        count += 1
`;

function defineCar(folder) {
  const sim = { min: 0, max: 600, inc_min: 0.01, inc_max: 0.05 };
  const messages = Array.from({ length: MESSAGES }, (_, number) => ({
    id: (0x100 + number).toString(16),
    sim_freq: (1000 * MESSAGES) / RATE,
    points: Array(4).fill({ size: 16, format: 'divide100', sim }),
    fields: [1, 2, 3, 4].map((point) => ({ name: `Board${number}/Value${point}`, values: [point] })),
  }));
  writeFileSync(join(folder, 'car.json'), JSON.stringify(messages));
  return loadDefinitions(join(folder, 'car.json'));
}

/** It never waits for the reader, as a bus does not. */
async function feed(adapter, lines, rate = RATE) {
  const start = performance.now();
  for (let fed = 0; fed < lines.length; await delay(2)) {
    const due = Math.min(lines.length, Math.floor(((performance.now() - start) * rate) / 1000));
    if (due > fed) adapter.write(`${lines.slice(fed, due).join('\r')}\r`);
    fed = due;
  }
}

async function measurePitwall(folder, definitions, lines) {
  const path = join(folder, 'run.pitwall');
  const adapter = await startAdapter();
  const capture = new Capture({ notice: (_, text) => console.error(text) });
  await capture.connect(adapter.address);
  await capture.record(path, definitions);

  const cpuBefore = process.cpuUsage();
  await feed(adapter, lines);
  const fedAt = performance.now();
  while (capture.intake.progress.frames < lines.length && performance.now() - fedAt < 5000) await delay(1);
  const lagMs = performance.now() - fedAt;
  const { user, system } = process.cpuUsage(cpuBefore);
  const [reading] = await capture.intake.engine.call('readings', { at: 0, series: [`Board${MESSAGES - 1}/Value4`] });
  await capture.close();
  await adapter.unplug();

  let [recorded, wrong] = [0, 0];
  await withLogs([path], {}, async ({ batches }) => {
    for await (const batch of batches) {
      for (let index = 0; index < batch.count; index++)
        if (frameLine(frameAt(batch, index)) !== lines[recorded++]) wrong++;
    }
  });
  const decodedRight = reading?.text === (parseInt(lines.at(-1).slice(-4), 16) / 100).toFixed(2);
  console.log(
    `Pitwall: ${recorded} of ${lines.length} frames recorded, ${lines.length - recorded} lost, ${wrong} wrong`,
  );
  console.log(
    `  the last frame was recorded and decoded ${lagMs.toFixed(0)} ms after it was fed, ${decodedRight ? 'rightly' : 'WRONGLY'}`,
  );
  console.log(`  ${((user + system) / 1e4 / SECONDS).toFixed(0)} % of one core, the feeder included`);
  console.log(`  ${(statSync(path).size / recorded).toFixed(1)} bytes a frame`);
  return recorded === lines.length && wrong === 0 && decodedRight && lagMs < 1000;
}

async function measurePeer(folder, lines) {
  if (spawnSync(PYTHON, ['-c', 'import can, serial']).status !== 0) {
    return console.log('python-can: not measured. Install python3-can and python3-serial.');
  }
  console.log(
    `python-can into SQLite, with no decoding: frames read of ${PEER_SECONDS} s of feed, given a second more`,
  );
  for (const rate of [500, 2000, RATE]) {
    const adapter = await startAdapter();
    const peer = spawn(PYTHON, ['-c', PEER, adapter.path, join(folder, `${rate}.db`), String(PEER_SECONDS + 1)]);
    await once(peer.stdout, 'data');
    const fed = lines.slice(0, rate * PEER_SECONDS);
    const [[count]] = await Promise.all([once(peer.stdout, 'data'), feed(adapter, fed, rate)]);
    await adapter.unplug();
    console.log(`  at ${rate} frames/s: ${Number(count)} of ${fed.length}`);
  }
}

async function main() {
  const folder = mkdtempSync(join(tmpdir(), 'pitwall-bench-'));
  const definitions = defineCar(folder);
  const lines = [];
  new Simulator(definitions.catalog).run(SECONDS * 1e6, (_time, _bus, id, flags, data) =>
    lines.push(frameLine({ id, flags, data })),
  );
  console.log(
    `${RATE} frames/s for ${SECONDS} s, ${4 * MESSAGES} signals; ${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`,
  );
  if (!(await measurePitwall(folder, definitions, lines))) process.exitCode = 1;
  await measurePeer(folder, lines);
  rmSync(folder, { recursive: true });
}

void main();
