// Records a full bus through each kind of USB adapter, from its stand-in. Python-can reads the same flood beside it.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Capture } from '../../electron/capture/capture';
import { ADDRESSES, loadStandIns, startStandIn } from '../support/adapters';
import { FRAMES_PER_SECOND_OF_BUS, inFolder, judge } from '../support/bench';
import { countFloodInOrder } from '../support/flood';

const SECONDS = Number(process.argv[2] ?? 30);
const COUNT = SECONDS * FRAMES_PER_SECOND_OF_BUS;
const FLOOD = `flood ${FRAMES_PER_SECOND_OF_BUS} ${COUNT}`;

function peerPercent(kind, folder) {
  startStandIn(kind, join(folder, `peer-${kind}`)).command(`+${FLOOD}`);
  const script = `import can, time
with can.Bus(interface='${kind}', ${kind === 'kvaser' ? 'channel=0, single_handle=True' : 'bitrate=1000000'}) as bus:
    start, count = time.process_time(), 0
    while count < ${COUNT}:
        if bus.recv(0): count += 1
        else: time.sleep(0.004)
    print(time.process_time() - start)`;
  const options = { env: { ...process.env, LD_LIBRARY_PATH: folder }, encoding: 'utf8', stdio: 'pipe' } as const;
  return (100 * Number(execFileSync('/usr/bin/python3', ['-c', script], options))) / SECONDS;
}

void inFolder(async (folder) => {
  loadStandIns(folder);
  for (const [kind, address] of Object.entries(ADDRESSES)) {
    const adapter = startStandIn(kind, join(folder, kind));
    const path = join(folder, `${kind}.pitwall`);
    const capture = new Capture({ notice: (_, text) => console.log(text) });
    await capture.connect(`${address}?bitrate=1M`);
    await capture.record(path);
    const before = process.cpuUsage();
    adapter.command(FLOOD);
    await delay(1000 * SECONDS + 300);
    const { user, system } = process.cpuUsage(before);
    await capture.close();
    const count = await countFloodInOrder(path);
    const peer = kind === 'gsusb' ? '' : `; python-can, only reading, ${peerPercent(kind, folder).toFixed(0)} %`;
    judge(
      count === COUNT && capture.losses.lost === 0,
      `${kind}: ${count} of ${COUNT} frames recorded in order, at ${((user + system) / 1e4 / SECONDS).toFixed(0)} % of a core${peer}`,
    );
  }
});
