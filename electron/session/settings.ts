import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { PAYLOAD_FORMATS } from '../../shared/api/bridge';
import { fileError } from '../files/errors';
import { renameFile } from '../files/in-use';

const SCHEMA = z.object({
  definitions: z.union([z.array(z.string()), z.string().transform((path) => [path])]).optional(),
  /** For the buses of links, by name. */
  bindings: z.array(z.tuple([z.string(), z.array(z.string()).readonly().nullable()])).optional(),
  recent: z.array(z.array(z.string()).readonly()).optional(),
  /** It has no place for a password. */
  broker: z
    .object({
      broker: z.string(),
      user: z.string().optional(),
      ca: z.string().optional(),
      cert: z.string().optional(),
      key: z.string().optional(),
      payload: z.enum(PAYLOAD_FORMATS).optional(),
      topic: z.string().optional(),
    })
    .optional(),
  /** The logs that were on the timeline when the app closed. */
  shown: z.array(z.string()).readonly().optional(),
  /** `hash` is of the file as it was last read or written. */
  workspaceFile: z.object({ path: z.string(), hash: z.string(), hasChanges: z.boolean() }).optional(),
  lastAddress: z.string().optional(),
  /** Where each kind of file dialog was last used. */
  dialogFolders: z.record(z.string(), z.string()).optional(),
  preferences: z.record(z.string(), z.string()).default({}),
});

type Values = z.infer<typeof SCHEMA>;

export function recordingsFolder(): string {
  return process.env.PITWALL_RECORDINGS || join(homedir(), 'Pitwall');
}

/** What the app remembers between starts. Nothing in it opens or arms a link. */
export class Settings {
  values: Values = { preferences: {} };

  constructor(
    private readonly path: string,
    private readonly warn: (text: string) => void,
  ) {
    try {
      this.values = SCHEMA.parse(JSON.parse(readFileSync(path, 'utf8')));
    } catch {
      // A first start, or a damaged file: the defaults serve.
    }
  }

  /** What cannot be written lasts until the app closes. */
  update(changes: Partial<Values>): void {
    this.values = { ...this.values, ...changes };
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      writeFileSync(`${this.path}.new`, JSON.stringify(this.values, null, 2));
      renameFile(`${this.path}.new`, this.path);
    } catch (error) {
      this.warn(fileError('write', this.path, error).message);
    }
  }
}
