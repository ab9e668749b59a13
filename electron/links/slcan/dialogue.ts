/** `ack` is a CANdapter's way to say `ok`. */
export type Answer = 'ok' | 'ack' | 'refused' | 'silence' | { readonly text: string };

interface Question {
  readonly timeoutMs: number;
  /** For a query, the lines that answer it. */
  readonly reply?: RegExp;
  /** Hears the answer as it is read, before anything that follows it. */
  readonly onAnswer?: (answer: Answer) => void;
}

/** Matches an adapter's answers, which carry no tag, to the one line that waits for one. */
export class Dialogue {
  /** Resolves when the line that waits has its answer. */
  pending?: Promise<Answer>;
  private waiting?: { readonly reply?: RegExp; settle(answer: Answer): void };

  constructor(private readonly output: (text: string) => void) {}

  /** Never an empty line: a CANable would run its last command again, and that may be a frame. */
  write(line: string): void {
    this.output(`${line}\r`);
  }

  ask(line: string, { timeoutMs, reply, onAnswer }: Question): Promise<Answer> {
    return (this.pending = new Promise((resolve) => {
      const settle = (answer: Answer): void => {
        clearTimeout(timer);
        this.waiting = this.pending = undefined;
        onAnswer?.(answer);
        resolve(answer);
      };
      const timer = setTimeout(() => settle('silence'), timeoutMs);
      this.waiting = { reply, settle };
      this.write(line);
    }));
  }

  /** False if nothing waits for it. */
  hear(answer: Answer): boolean {
    const { waiting } = this;
    const fits =
      typeof answer === 'object'
        ? waiting?.reply?.test(answer.text)
        : answer === 'refused' || answer === 'silence' || !waiting?.reply;
    if (waiting && fits) waiting.settle(answer);
    return Boolean(waiting && fits);
  }
}
