import type { SourceFile } from '../source-file';
import { properNumberOf, type Annotated, type Database, type DbcMessage, type DbcSignal } from './database';

/** Statements come in any order, so what they say of messages, signals and nodes is applied at the end. */
export class References {
  private readonly pending: (() => void)[] = [];
  private readonly messages = new Map<number, DbcMessage>();

  constructor(
    private readonly source: SourceFile,
    private readonly database: Database,
  ) {}

  toMessage(offset: number, number: number, apply: (message: DbcMessage) => void): void {
    this.pending.push(() => {
      const message = this.messages.get(number) ?? this.messages.get(properNumberOf(number));
      if (message) apply(message);
      else if (!this.database.lostMessages.has(number)) this.dangle(offset, `no message has the number ${number}`);
    });
  }

  /** Applies to each signal of that name. */
  toSignal(offset: number, number: number, name: string, apply: (signal: DbcSignal) => void): void {
    this.toMessage(offset, number, (message) => {
      const signals = message.signals.filter((signal) => signal.name === name);
      signals.forEach(apply);
      if (signals.length > 0 || message.lostSignals.includes(name)) return;
      this.dangle(offset, `${message.name} has no signal ${name}`);
    });
  }

  toNode(offset: number, name: string, apply: (node: Annotated) => void): void {
    this.pending.push(() => {
      const node = this.database.nodes.get(name);
      if (node) apply(node);
      else this.dangle(offset, `there is no node ${name}`);
    });
  }

  dangle(offset: number, problem: string): void {
    this.source.report('warning', offset, 'dangling-reference', `${problem}; correct this statement, or remove it`);
  }

  resolve(): void {
    // Statements about one message do not always spell its number alike. The same spelling comes first.
    for (const message of this.database.messages) this.messages.set(properNumberOf(message.number), message);
    for (const message of this.database.messages) this.messages.set(message.number, message);
    for (const apply of this.pending) apply();
  }
}
