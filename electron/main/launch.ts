import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app } from 'electron';
import { z } from 'zod';

const LAUNCH = z.object({ demo: z.boolean(), files: z.array(z.string()) });

/** What a start of the app asks for. Its paths are whole. */
export type Launch = z.infer<typeof LAUNCH>;

export function ownLaunch(): Launch {
  const words = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  // Unpackaged, the first word names the app itself. Linux's file managers may give a URL.
  const files = words
    .slice(process.defaultApp ? 1 : 0)
    .map((word) => (word.startsWith('file:///') ? fileURLToPath(word) : resolve(word)));
  return { demo: process.argv.includes('--demo'), files };
}

/** Call it before the app is ready: macOS names the file of a double click then, and not in the arguments. */
export function onLaterLaunch(take: (launch: Launch) => void): void {
  app.on('second-instance', (_event, _words, _folder, data) =>
    take(LAUNCH.catch({ demo: false, files: [] }).parse(data)),
  );
  app.on('open-file', (event, path) => {
    event.preventDefault();
    take({ demo: false, files: [path] });
  });
}
