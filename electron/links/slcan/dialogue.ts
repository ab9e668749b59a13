/** `ack` is a CANdapter's way to say `ok`. */
export type Answer = 'ok' | 'ack' | 'refused' | 'silence' | { readonly text: string };

interface Question {
  readonly timeoutMs: number;
  /** For a query, the lines that answer it. */
  readonly reply?: RegExp;
  /** Hears the answer as it is read, before anything that follows it. */
  readonly onAnswer?: (answer: Answer) => void;
}

interface Waiting {
  readonly reply?: RegExp;
  readonly answered: Promise<Answer>;
  settle(answer: Answer): void;
}

function fits(answer: Answer, { reply }: Waiting): boolean {
  if (typeof answer === 'object') return reply?.test(answer.text) ?? false;
  return answer === 'refused' || !reply;
}

/** Matches an adapter's answers to the lines that wait for one. Answers carry no tag, but they come in order. */
export class Dialogue {
  /** The oldest first. */
  private readonly waiting = new Set<Waiting>();

  /** `slackMs` is added to every timeout, for a way to the adapter that takes time. */
  constructor(
    private readonly output: (text: string) => void,
    readonly slackMs = 0,
  ) {}

  get waitingCount(): number {
    return this.waiting.size;
  }

  /** The answer to the oldest line that waits, if any does. */
  get nextAnswer(): Promise<Answer> | undefined {
    return this.waiting.values().next().value?.answered;
  }

  /** Never an empty line: a CANable would run its last command again, and that may be a frame. */
  write(line: string): void {
    this.output(`${line}\r`);
  }

  ask(line: string, { timeoutMs, reply, onAnswer }: Question): Promise<Answer> {
    let resolve: (answer: Answer) => void;
    const waiting: Waiting = {
      reply,
      answered: new Promise((resolveAnswered) => (resolve = resolveAnswered)),
      settle: (answer) => {
        clearTimeout(timer);
        this.waiting.delete(waiting);
        onAnswer?.(answer);
        resolve(answer);
      },
    };
    const timer = setTimeout(() => waiting.settle('silence'), timeoutMs + this.slackMs);
    this.waiting.add(waiting);
    this.write(line);
    return waiting.answered;
  }

  /** False if nothing waits for it. */
  hear(answer: Answer): boolean {
    const oldest = [...this.waiting].find((waiting) => fits(answer, waiting));
    oldest?.settle(answer);
    return oldest !== undefined;
  }

  /** Ends every wait, with silence. */
  giveUp(): void {
    for (const waiting of this.waiting) waiting.settle('silence');
  }
}
