import type { Notice } from '../../shared/api/status';
import { messageOf } from '../../shared/errors';
import type { LogFile } from './log-file';

const MOST_NOTICES = 5;

/** What the user is told, until it is dismissed or pushed out. */
export class Notices {
  private readonly byTopic = new Map<string, Notice>();
  private nextId = 0;

  constructor(private readonly logFile: LogFile) {}

  get list(): Notice[] {
    return [...this.byTopic.values()];
  }

  /** It replaces an earlier one on the same topic. */
  add(severity: Notice['severity'], text: string, topic = text): void {
    this.logFile.write(severity, text);
    this.withdraw(topic);
    this.byTopic.set(topic, { id: this.nextId++, severity, text });
    for (const old of [...this.byTopic.keys()].slice(0, -MOST_NOTICES)) this.withdraw(old);
  }

  /** Tells of a failure, in place of rejecting. */
  async ofFailure(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) => this.add('error', messageOf(error)));
  }

  withdraw(topic: string): void {
    this.byTopic.delete(topic);
  }

  dismiss(id: number): void {
    for (const [topic, notice] of this.byTopic) if (notice.id === id) this.withdraw(topic);
  }
}
