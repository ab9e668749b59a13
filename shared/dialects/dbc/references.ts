import type { SourceFile } from '../source-file';
import type { Annotated, Database, DbcMessage, DbcSignal } from './database';

/** Statements come in any order, so what they say of messages, signals and nodes is applied at the end. */
export class References {
  private readonly pending: (() => void)[] = [];
  private messages = new Map<number, DbcMessage>();
  private readonly signalsOf = new Map<DbcMessage, Map<string, DbcSignal[]>>();

  constructor(
    private readonly source: SourceFile,
    private readonly database: Database,
  ) {}

  toMessage(offset: number, number: number, apply: (message: DbcMessage) => void): void {
    this.pending.push(() => {
      const message = this.messages.get(number);
      if (message) apply(message);
      else if (!this.database.lostMessages.has(number)) this.dangle(offset, `no message has the number ${number}`);
    });
  }

  /** Applies to each signal of that name. */
  toSignal(offset: number, number: number, name: string, apply: (signal: DbcSignal) => void): void {
    this.toMessage(offset, number, (message) => {
      const signals = this.signalsNamed(message, name);
      if (signals) signals.forEach(apply);
      else if (!message.lostSignals.includes(name)) this.dangle(offset, `${message.name} has no signal ${name}`);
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
    this.messages = new Map(this.database.messages.map((message) => [message.number, message]));
    for (const apply of this.pending) apply();
  }

  private signalsNamed(message: DbcMessage, name: string): DbcSignal[] | undefined {
    let byName = this.signalsOf.get(message);
    if (!byName) {
      this.signalsOf.set(message, (byName = new Map<string, DbcSignal[]>()));
      for (const signal of message.signals) byName.set(signal.name, [...(byName.get(signal.name) ?? []), signal]);
    }
    return byName.get(name);
  }
}
