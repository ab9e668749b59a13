import electronLog from 'electron-log/node';
import type { Notice } from '../../shared/api/status';
import { describeInstallation } from '../installation';

/** Past it the file becomes `….old.log`, in place of the one before. */
const MOST_BYTES = 512 * 1024;
const MOST_CHARACTERS_OF_ENTRY = 4000;
const LEVELS = { info: 'info', warning: 'warn', error: 'error' } as const;

/** What the app did and told, for whoever must find out later what went wrong. It holds no frames. */
export class LogFile {
  private readonly logger;
  private last = '';

  constructor(readonly path: string) {
    this.logger = electronLog.create({ logId: path });
    const { console, file } = this.logger.transports;
    console.level = false;
    file.maxSize = MOST_BYTES;
    file.resolvePathFn = () => path;
    this.write('info', `Started ${describeInstallation()}.`);
  }

  /** The same text, again and again, is written once. */
  write(severity: Notice['severity'], text: string): void {
    if (text !== this.last) this.logger[LEVELS[severity]]('%s', text.slice(0, MOST_CHARACTERS_OF_ENTRY));
    this.last = text;
  }
}
