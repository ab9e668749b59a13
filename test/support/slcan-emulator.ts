import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

const [OK, BEL] = ['\r', '\x07'];

/** An SLCAN adapter on a pseudo-terminal. It answers like a Lawicel CANUSB, or only to `V` if it does not acknowledge. */
export async function startAdapter({ version = 'V1013', acknowledges = true, refuse = /$^/ } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'pitwall-adapter-'));
  const path = join(folder, 'tty');
  const socat = spawn('socat', [`pty,rawer,link=${path}`, 'stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(socat, 'exit');
  socat.stdin.on('error', () => {});

  const adapter = {
    path,
    address: `slcan:${path}?bitrate=500000`,
    /** Every line from the host. */
    commands: [] as string[],
    /** The frame lines that went onto the bus. */
    transmitted: [] as string[],
    isOpen: false,
    write: (text: string | Uint8Array) => void socat.stdin.write(text),
    async unplug() {
      socat.kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };

  let hasBitrate = false;
  function obey(line: string) {
    if (refuse.test(line)) return BEL;
    if (/^[tTrRdDbB][0-9A-F]+$/.test(line) && adapter.isOpen) {
      adapter.transmitted.push(line);
      return line[0] < 'a' ? 'Z\r' : 'z\r';
    }
    if (line === 'C' && adapter.isOpen) adapter.isOpen = false;
    else if (adapter.isOpen) return BEL;
    else if (/^S\d$/.test(line)) hasBitrate = true;
    else if (/^[OL]$/.test(line) && hasBitrate) adapter.isOpen = true;
    else if (!/^[YMH]\d$/.test(line)) return BEL;
    return OK;
  }

  let unfinished = '';
  socat.stdout.setEncoding('latin1').on('data', (text) => {
    const lines = (unfinished + text).split('\r');
    unfinished = lines.pop()!;
    for (const line of lines) {
      adapter.commands.push(line);
      const answer = line === 'V' ? `${version}\r` : obey(line);
      if (line === 'V' || acknowledges) adapter.write(answer);
    }
  });

  for (let tries = 0; !existsSync(path); tries++) {
    if (tries === 500) throw new Error('socat made no pseudo-terminal');
    await delay(10);
  }
  return adapter;
}
