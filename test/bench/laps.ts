// Finds the laps of a 30-minute run on a full bus, in a new history thread.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { loadDefinitions } from '../../electron/definitions/load';
import { createEngine } from '../../electron/engine/engine';
import { Thread } from '../../electron/threads/thread';
import { BatchBuilder } from '../../shared/can/batch';
import { DEFAULT_LAP_SETTINGS, NO_ANALYSIS } from '../../shared/workspace/workspace';
import { defineCar, inFolder, judge, percentile, timeProcess, traffic } from '../support/bench';
import { writeFiles } from '../support/files';
import { atPace, drive, fixesOf, TRACKS } from '../support/tracks';

const SECONDS = 1800;
const TRAFFIC_SECONDS = 30;
const GPS_ID = 0x700;
const GPS_DBC = `BO_ ${GPS_ID} Gps: 8 Car
 SG_ Latitude : 0|32@1- (1e-7,0) [0|0] "deg" Logger
 SG_ Longitude : 32|32@1- (1e-7,0) [0|0] "deg" Logger`;

/** A script as a team would write it. It only picks out the positions, and finds no laps yet. */
const PEER = `import can, struct, sys
print(len([struct.unpack('<ii', m.data) for m in can.LogReader(sys.argv[1]) if m.arbitration_id == ${GPS_ID}]))`;

function record(folder, fixes) {
  const busTraffic = [...traffic(defineCar(folder, 1).catalog, TRAFFIC_SECONDS)];
  const { catalog, files } = loadDefinitions(writeFiles(join(folder, 'defs'), { 'gps.dbc': GPS_DBC }));
  const path = join(folder, 'run.pitwall');
  const engine = createEngine();
  engine.start({ path, epoch: 1.7e15 });
  engine.setDefinitions({ catalog, files });
  const builder = new BatchBuilder();
  let next = 0;
  for (let second = 0; second < SECONDS; second++) {
    const frames = busTraffic[second % TRAFFIC_SECONDS];
    for (let index = 0; index < frames.count; index++) {
      const time = frames.time[index] + 1e6 * (second - (second % TRAFFIC_SECONDS));
      for (; 1e6 * fixes[next]?.time <= time; next++) {
        const position = Int32Array.of(1e7 * fixes[next].latitude, 1e7 * fixes[next].longitude);
        builder.add(Math.round(1e6 * fixes[next].time), 0, GPS_ID, 0, new Uint8Array(position.buffer));
      }
      builder.copyAs(frames, index, time, 0);
    }
    const batch = builder.take();
    const buses = second === 0 ? [{ name: 'can0', binding: ['can0', 'gps'] }] : undefined;
    engine.take({ now: batch.time[batch.count - 1], batch, events: [], buses });
  }
  engine.finish();
  return path;
}

async function findLaps(path) {
  const history = new Thread('history');
  await history.call('setDefinitions', []);
  const start = performance.now();
  const { frames } = await history.call('open', {
    path,
    live: false,
    source: 'newest',
    bindings: new Map(),
    analysis: NO_ANALYSIS,
  });
  let table;
  do table = await history.call('laps', { settings: DEFAULT_LAP_SETTINGS });
  while (table.isRough);
  const milliseconds = performance.now() - start;
  await history.terminate();
  return { frames, milliseconds, laps: table.laps.filter(({ isComplete }) => isComplete) };
}

void inFolder(async (folder) => {
  const driven = drive(TRACKS['hairpin beside the line'], Array(80).fill(atPace(1)));
  const path = record(folder, fixesOf(driven));
  const runs = [];
  for (let count = 0; count < 5; count++) runs.push(await findLaps(path));
  const times = runs.map(({ milliseconds }) => milliseconds);
  const [{ frames, laps }] = runs;
  const worst = Math.max(...laps.map(({ start, end }) => Math.abs((end - start) / 1000 - 1000 * driven.lapTimes[0])));
  judge(
    Math.abs(laps.length - SECONDS / driven.lapTimes[0]) < 2 && worst < 50,
    `${laps.length} laps, wrong by ${worst.toFixed(0)} ms at most`,
  );
  judge(
    Math.max(...times) < 1000,
    `from opening ${frames} frames to the lap table: median ${percentile(times, 0.5).toFixed(0)} ms, slowest ${Math.max(...times).toFixed(0)} ms`,
  );
  const blf = join(folder, 'run.blf');
  spawnSync(process.execPath, ['dist/cli.js', 'convert', path, blf]);
  const peer = timeProcess('/usr/bin/python3', ['-c', PEER, blf], { runs: 1 });
  console.log(`       python-can takes ${peer.seconds.toFixed(1)} s to pick the positions out of the same run as BLF`);
});
