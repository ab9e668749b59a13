import type { Losses } from '../../shared/api/events';
import type { Bindings } from '../../shared/catalog/binding';
import { UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { Capture } from '../engine/capture';
import { interruption, warn } from './terminal';

function warnOfLosses({ lost, malformed, unsent }: Losses): void {
  if (lost > 0) warn(`${plural(lost, 'frame')} lost.`);
  if (malformed > 0) warn(`${plural(malformed, 'malformed frame')}.`);
  if (unsent > 0) warn(`${plural(unsent, 'frame')} not sent.`);
}

/** A command that has links open. It ends by itself, by a signal, or when no link is left. */
export class LiveJob {
  readonly capture: Capture;
  /** True from the moment of a signal, so that nothing is sent after one that came while a link was opening. */
  isOver = false;
  private readonly over: Promise<void>;
  private end!: () => void;
  private hasLostLink = false;

  private constructor(bindings?: Bindings) {
    this.over = new Promise((resolve) => {
      this.end = () => {
        this.isOver = true;
        this.capture.gate.stopAll();
        resolve();
      };
    });
    void interruption().then(this.end);
    const linkLost = (): void => {
      this.hasLostLink = true;
      if (this.capture.links.every((link) => link.problem)) this.end();
    };
    this.capture = new Capture({ notice: (_, text) => warn(text), linkLost }, bindings);
  }

  /** Closes links and recording, however `work` ends. */
  static async run(work: (job: LiveJob) => Promise<void>, bindings?: Bindings): Promise<Capture> {
    const job = new LiveJob(bindings);
    try {
      await work(job);
    } finally {
      await job.capture.close();
    }
    warnOfLosses(job.capture.intake.counts);
    if (job.capture.intake.problem) throw new UserError(job.capture.intake.problem);
    if (job.hasLostLink) process.exitCode = 1;
    return job.capture;
  }

  /** Waits for the job's end, but no longer than `seconds`, or than `done` takes. */
  async wait(seconds?: number, done?: Promise<unknown>): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise(
      (resolve) => (timer = seconds === undefined ? undefined : setTimeout(resolve, seconds * 1000)),
    );
    await Promise.race([this.over, timeUp, ...(done ? [done] : [])]).finally(() => clearTimeout(timer));
  }
}
