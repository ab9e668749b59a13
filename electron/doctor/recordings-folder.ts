import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { formatSize } from '../../shared/text/size';
import { LOW_DISK_BYTES } from '../engine/recorder';
import { fileError } from '../files/errors';
import { freeBytesIn } from '../files/status';
import type { Finding } from './finding';

const OTHER_FOLDER = 'PITWALL_RECORDINGS chooses another folder.';

/** One that is not there yet is judged by the folder that it would be made in. */
export function examineRecordingsFolder(name: string): Finding {
  let folder = resolve(name);
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  try {
    if (!statSync(folder).isDirectory())
      return { name, state: 'problem', text: `${folder} is a file. ${OTHER_FOLDER}` };
    accessSync(folder, constants.W_OK);
    const free = freeBytesIn(folder);
    const text = `${formatSize(free)} free`;
    return free < LOW_DISK_BYTES
      ? { name, state: 'problem', text: `Only ${text}. Make room, or recording will stop.` }
      : { name, state: 'ok', text };
  } catch (error) {
    return { name, state: 'problem', text: `${fileError('write', folder, error).message} ${OTHER_FOLDER}` };
  }
}
