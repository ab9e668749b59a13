import { join } from 'node:path';
import { app, powerMonitor, powerSaveBlocker } from 'electron';
import { messageOf } from '../../shared/errors';
import { Session } from '../session/session';
import { openWindow } from './window';

function fileArguments(): string[] {
  const words = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  // Unpackaged, the first word names the app itself.
  return words.slice(process.defaultApp ? 1 : 0);
}

function closeBeforeQuitting(session: Session): void {
  let closing: Promise<void> | undefined;
  app.on('will-quit', (event) => {
    event.preventDefault();
    closing ??= session.close().then(
      () => app.exit(),
      (error: unknown) => fail(error),
    );
  });
  app.on('window-all-closed', () => app.quit());
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => app.quit());
}

function stayAwakeWhileRecording(session: Session): void {
  let blocker: number | undefined;
  session.onRecording = (isRecording) => {
    if (blocker !== undefined) powerSaveBlocker.stop(blocker);
    blocker = isRecording ? powerSaveBlocker.start('prevent-display-sleep') : undefined;
  };
}

function fail(error: unknown): void {
  console.error(`pitwall: ${messageOf(error)}`);
  app.exit(1);
}

async function main(): Promise<void> {
  await app.whenReady();
  const session = new Session(join(app.getPath('userData'), 'settings.json'));
  closeBeforeQuitting(session);
  powerMonitor.on('suspend', () => session.disarm('the computer went to sleep'));
  stayAwakeWhileRecording(session);
  const files = fileArguments();
  void session
    .start({ demo: process.argv.includes('--demo'), files })
    .then(() => session.orNotice(session.open(files)));
  // Loading is cut short if the window is closed at once, which is no failure.
  await openWindow(session).catch((error: unknown) => console.error(`pitwall: ${messageOf(error)}`));
}

main().catch(fail);
