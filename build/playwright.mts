import { findElectron, findOnPath, hasDisplay } from './find-program.mts';

/** How to run Playwright here, and the Electron that it will drive, if one can be had. */
export function playwrightCommand(): { words: [string, ...string[]]; electron: string | undefined } {
  const needsXvfb = !hasDisplay() && findOnPath('xvfb-run') !== undefined;
  const electron = hasDisplay() || needsXvfb ? findElectron() : undefined;
  if (electron) process.env.PITWALL_ELECTRON = electron;
  const inXvfb = electron && needsXvfb;
  return {
    electron,
    words: inXvfb ? ['xvfb-run', '-a', '-s', '-screen 0 1920x1200x24', 'playwright', 'test'] : ['playwright', 'test'],
  };
}
