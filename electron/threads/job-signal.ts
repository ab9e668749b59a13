import { UserError } from '../../shared/errors';

const [PROGRESS, CANCELLED] = [0, 1];
const STEPS = 1000;

/** Shared between the session and a job's thread, which is too busy to hear messages. */
export class JobSignal {
  private readonly cells: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(8)) {
    this.cells = new Int32Array(memory);
  }

  get progress(): number {
    return Atomics.load(this.cells, PROGRESS) / STEPS;
  }

  get isCancelled(): boolean {
    return Atomics.load(this.cells, CANCELLED) !== 0;
  }

  cancel(): void {
    Atomics.store(this.cells, CANCELLED, 1);
  }

  /** Throws once the job is cancelled, so that it cleans up as after any failure. */
  readonly report = (fraction: number): void => {
    if (this.isCancelled) throw new UserError('It was cancelled.');
    Atomics.store(this.cells, PROGRESS, Math.min(1, fraction) * STEPS);
  };
}
