import { disputedSignal, keysClash, type Outgoing } from '../codec/outgoing';
import { UserError } from '../errors';
import { outgoingOf, type Step } from './steps';

/** Follows which repeats run at each step of a sequence. */
export class RunningRepeats {
  private running: { readonly line: number; readonly what: Outgoing }[] = [];

  /** Throws if the repeat of another page would undo the step. */
  follow(step: Step): void {
    const { action, line } = step;
    if (action.kind === 'stop') for (const key of action.keys) this.stop(key);
    for (const what of outgoingOf(step)) {
      this.stop(what.key);
      for (const repeat of this.running) {
        const signal = disputedSignal(repeat.what, what);
        if (signal)
          throw new UserError(
            `line ${repeat.line} still repeats another page of ${what.title}, with another value of ${signal}; give both the same value, or stop ${what.title} first`,
          );
      }
    }
    if (action.kind === 'repeat') this.running.push({ line, what: action.what });
  }

  stopAll(): void {
    this.running = [];
  }

  private stop(key: string): void {
    this.running = this.running.filter(({ what }) => !keysClash(what.key, key));
  }
}
