// Records a full bus and shares it through mosquitto with five viewers, each a `pitwall record` of its own.
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { FrameSharer } from '../../electron/bridge/frame-sharer';
import { Capture } from '../../electron/capture/capture';
import { brokerAddress } from '../../electron/links/mqtt/broker-address';
import { ADDRESSES, loadStandIns, startStandIn } from '../support/adapters';
import { FRAMES_PER_SECOND_OF_BUS, inFolder, judge } from '../support/bench';
import { countFloodInOrder } from '../support/flood';
import { startPitwall } from '../support/cli';
import { prepareMosquitto } from '../support/mosquitto-process';

const SECONDS = Number(process.argv[2] ?? 30);
const COUNT = SECONDS * FRAMES_PER_SECOND_OF_BUS;
const VIEWERS = 5;
/** A viewer that is further behind than this misses the last frames, and fails the benchmark. */
const MAX_LAG_MS = 1000;

const notice = (_, text) => console.log(text);

async function untilRecording(viewer) {
  while (!/^recording /m.test(viewer.stderr)) {
    if (viewer.child.exitCode !== null) throw new Error(viewer.stderr);
    await delay(50);
  }
}

/** Returns the share of a core that this process took, in percent. */
async function recordAndShare(folder, path, sharer) {
  const adapter = startStandIn('pcan', join(folder, 'pcan'));
  const capture = new Capture({ notice });
  await capture.connect(`${ADDRESSES.pcan}?bitrate=1M`);
  await capture.record(path);
  sharer.publishFrom(capture);
  const before = process.cpuUsage();
  adapter.command(`flood ${FRAMES_PER_SECOND_OF_BUS} ${COUNT}`);
  await delay(1000 * SECONDS + MAX_LAG_MS);
  const { user, system } = process.cpuUsage(before);
  await capture.close();
  return (user + system) / 1e4 / SECONDS;
}

void inFolder(async (folder) => {
  loadStandIns(folder);
  const broker = await prepareMosquitto(folder);
  await broker.start();
  const sharer = new FrameSharer(brokerAddress({ broker: broker.url }), 'car/frames', notice);
  const ownPath = join(folder, 'car.pitwall');
  const paths = Array.from({ length: VIEWERS }, (_, number) => join(folder, `viewer${number}.pitwall`));
  const viewers = paths.map((path) => startPitwall(['record', sharer.status.viewerAddress, '--out', path]));
  let percent;
  try {
    await Promise.all([sharer.requireAccepted(), ...viewers.map(untilRecording)]);
    percent = await recordAndShare(folder, ownPath, sharer);
  } finally {
    for (const { child } of viewers) child.kill('SIGINT');
    await Promise.all([sharer.close(), ...viewers.map(({ status }) => status)]);
    await broker.stop();
  }

  const recorded = await countFloodInOrder(ownPath);
  const [{ published }] = sharer.status.brokers;
  judge(
    recorded === COUNT && published === COUNT,
    `sharing laptop: ${recorded} of ${COUNT} frames recorded and ${published} published, at ${percent.toFixed(0)} % of a core`,
  );
  for (const [number, path] of paths.entries()) {
    const count = await countFloodInOrder(path);
    const losses = viewers[number].stderr.match(/[\d,]+ (?:frames? lost|malformed frames?)/g) ?? [];
    judge(
      count === COUNT && losses.length === 0,
      `viewer ${number + 1}: ${count} of ${COUNT} frames recorded in order, ${losses.join(', ') || 'none lost'}`,
    );
  }
});
