import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../../../shared/errors';
import { installation } from '../../installation';

// The package is optional and Linux-only, so its types cannot be imported.
export interface CanMessage {
  id: number;
  data: Buffer;
  ext?: boolean;
  rtr?: boolean;
  err?: boolean;
  fd_brs?: boolean;
  ts_sec?: number;
  ts_usec?: number;
}

export interface RawChannel {
  addListener(event: 'onMessage' | 'onStopped', listener: (message: CanMessage) => void): void;
  start(): void;
  stop(): void;
  send(message: CanMessage): number;
  sendFD(message: CanMessage): number;
}

interface SocketCan {
  createRawChannelWithOptions(name: string, options: { timestamps: boolean; non_block_send: boolean }): RawChannel;
}

/** It runs npm on the Node that runs this, which is new enough. */
function installCommand(): string {
  const modules = dirname(installation.root);
  if (basename(modules) !== 'node_modules') return 'npm run build';
  const owner = dirname(modules);
  const place = existsSync(join(owner, 'package.json'))
    ? `--prefix "${owner}"`
    : `--global --prefix "${dirname(owner)}"`;
  return `PATH="${dirname(process.execPath)}:$PATH" npm install ${place} socketcan@4`;
}

export function loadSocketCan(): SocketCan {
  try {
    return createRequire(__filename)('socketcan') as SocketCan;
  } catch {
    const cause = 'npm leaves it out on Node 20, and where python3, make or g++ is missing';
    throw new UserError(`The socketcan package is not installed: ${cause}. With those three, run: ${installCommand()}`);
  }
}
