import type { Notice } from '../../shared/api/status';
import { messageOf } from '../../shared/errors';
import type { LogFile } from './log-file';

const MOST_NOTICES = 5;
const INFO_MS = 20_000;

/** What the user is told, until it is dismissed or pushed out. Plain information also goes by itself. */
export class Notices {
  private readonly byTopic = new Map<string, { notice: Notice; until: number }>();
  private nextId = 0;

  constructor(private readonly logFile: LogFile) {}

  get list(): Notice[] {
    this.dropExpired();
    return [...this.byTopic.values()].map(({ notice }) => notice);
  }

  /** It replaces an earlier one on the same topic. */
  add(severity: Notice['severity'], text: string, topic = text): void {
    this.logFile.write(severity, text);
    this.dropExpired();
    this.byTopic.delete(topic);
    const until = severity === 'info' ? performance.now() + INFO_MS : Infinity;
    this.byTopic.set(topic, { notice: { id: this.nextId++, severity, text }, until });
    for (const old of [...this.byTopic.keys()].slice(0, -MOST_NOTICES)) this.byTopic.delete(old);
  }

  /** Tells of a failure, in place of rejecting. */
  async ofFailure(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) => this.add('error', messageOf(error)));
  }

  /** With those under it, whose topics go on in a second line. */
  withdraw(topic: string): void {
    for (const known of this.byTopic.keys()) if (`${known}\n`.startsWith(`${topic}\n`)) this.byTopic.delete(known);
  }

  dismiss(id: number): void {
    for (const [topic, { notice }] of this.byTopic) if (notice.id === id) this.byTopic.delete(topic);
  }

  private dropExpired(): void {
    for (const [topic, { until }] of this.byTopic) if (performance.now() >= until) this.byTopic.delete(topic);
  }
}
