import { spawn, type ChildProcess } from 'node:child_process';
import { resolve } from 'node:path';
import { findElectron, hasDisplay, isRoot } from './find-program.mts';

function chooseCommand(words: string[]): [program: string, words: string[]] {
  const electron = hasDisplay() ? findElectron() : undefined;
  if (electron) return [electron, [resolve('.'), ...(isRoot ? ['--no-sandbox'] : []), ...words]];
  const chosen = process.env.PITWALL_ELECTRON;
  const noBinary = chosen ? `PITWALL_ELECTRON (${chosen}) does not exist` : "Electron's binary cannot be downloaded";
  console.error(`${hasDisplay() ? noBinary : 'There is no display'}, so open Pitwall in a browser, at this address:`);
  return [process.execPath, [resolve('dist/cli.js'), 'serve', ...words]];
}

/** Gives a function that starts the app with this script's arguments: in Electron, or else for a browser. */
export function appLauncher(): () => ChildProcess {
  const [program, words] = chooseCommand(process.argv.slice(2));
  // npm moves to the project's root, but a relative path means where the user typed it.
  const cwd = process.env.INIT_CWD;
  // Editors built on Electron set this in their terminals, and it would keep the window from opening.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  return () =>
    spawn(program, words, { cwd, env, stdio: 'inherit' }).on('error', (error) => {
      console.error(`Cannot start ${program}: ${error.message}`);
      process.exit(1);
    });
}
