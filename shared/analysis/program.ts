import type { Message } from '../catalog/model';
import { messageOf, UserError } from '../errors';
import { comesLate, declaredPeriod } from '../series/cadence';
import type { MessageBuses } from '../series/message-buses';
import { idOnBus, isNamedSeries, SENT_SUFFIX } from '../series/series-id';
import type { Alarm, MathChannel } from '../workspace/workspace';
import { compileExpression, type Formula, type Scope } from './expression';
import { MATH_FOLDER, Names, type Source } from './names';
import { divisionWarning, quotePaths, quotingAdvice, type Vocabulary } from './unquoted-names';
import { applyFilter } from './values';

/** A value that is worked out anew whenever one of its inputs has a sample. */
export interface Step {
  readonly slot: number;
  readonly inputs: readonly number[];
  readonly formula: Formula;
  /** Unless it is a filter inside one. */
  readonly channel?: MathChannel;
}

export interface WatchedSeries {
  readonly alarm: Alarm;
  readonly source: Source;
}

export interface WatchedMessage {
  readonly alarm: Alarm;
  readonly messages: readonly Message[];
}

/** For the plain name of one series: its buses if its message is on several, else none. */
export type SplitBuses = (source: Source) => readonly string[];

export function splitBusesIn(buses: MessageBuses): SplitBuses {
  return ({ id, feeders }) => buses.busesOfSplit(feeders, id!.endsWith(SENT_SUFFIX));
}

/** Math channels and alarms, made ready for one set of definitions. It holds only what was added, and what that needs. */
export class Program {
  readonly sources: { readonly slot: number; readonly source: Source }[] = [];
  /** Each comes after its inputs. */
  readonly steps: Step[] = [];
  readonly watchedSeries: WatchedSeries[] = [];
  readonly watchedMessages: WatchedMessage[] = [];
  readonly feeders = new Set<Message | undefined>();
  /** By slot, of the messages that it depends on. */
  readonly longestPeriods: number[] = [];
  slotCount = 0;
  private readonly slots = new Map<string, number>();
  private readonly failures = new Map<string, string>();
  /** For each channel, those that it names or that name it. */
  private readonly links = new Map<string, string[]>();
  private readonly unfinished: string[] = [];
  private knownNames?: Names;

  constructor(
    private readonly messages: readonly Message[],
    private readonly math: readonly MathChannel[],
    private readonly splitBuses: SplitBuses = () => [],
  ) {}

  /** The added channels that depend on this one, or that it depends on, however indirectly. It is among them. */
  linkedChannels(channel: MathChannel): MathChannel[] {
    const linked = new Set([channel.name]);
    // The loop also visits what it adds.
    for (const name of linked) for (const other of this.links.get(name) ?? []) linked.add(other);
    return this.math.filter(({ name }) => linked.has(name));
  }

  stepOfChannel(id: string): Step | undefined {
    const slot = this.slots.get(id);
    return this.steps.find((step) => step.slot === slot);
  }

  /** Returns why it cannot be worked out. */
  addChannel(channel: MathChannel): string | undefined {
    return problemOf(() => this.slotOfChannel(channel));
  }

  /** Tells of a valid expression that may not mean what its writer thinks. */
  warningAbout({ name, expression }: MathChannel): string | undefined {
    return divisionWarning(expression, this.vocabularyOf(name));
  }

  /** Returns why it cannot be watched. */
  addAlarm(alarm: Alarm): string | undefined {
    return problemOf(() => {
      if (alarm.message !== undefined) {
        const messages = this.names.message(alarm.message);
        for (const message of messages) this.feeders.add(message);
        return this.watchedMessages.push({ alarm, messages });
      }
      const { series = '', min = -Infinity, max = Infinity } = alarm;
      const source = this.names.series(series);
      if (min === -Infinity && max === Infinity) throw new UserError('Give it a limit.');
      if (min >= max) throw new UserError('The lower limit must be below the upper one, or no value is healthy.');
      this.slotOf(series, source);
      this.watchedSeries.push({ alarm, source });
    });
  }

  private get names(): Names {
    return (this.knownNames ??= new Names(
      this.messages,
      this.math.map(({ name }) => name),
    ));
  }

  private vocabularyOf(own: string): Vocabulary {
    const { names } = this;
    return {
      isName: (text) => problemOf(() => names.series(text, own)) === undefined,
      resembles: (text) => names.resembles(text),
    };
  }

  private slotOf(name: string, source: Source): number {
    const channel = this.math.find((candidate) => MATH_FOLDER + candidate.name === source.id);
    if (channel) {
      if (!this.unfinished.includes(channel.name) && this.addChannel(channel))
        throw new UserError(`${source.id} has an error: ${this.failures.get(channel.name)}`);
      return this.slotOfChannel(channel);
    }
    const key = source.id ?? name;
    if (!this.slots.has(key)) {
      this.slots.set(key, this.slotCount);
      this.longestPeriods[this.slotCount] = source.feeders.reduce(
        (most, one) => Math.max(most, declaredPeriod(one)),
        0,
      );
      this.sources.push({ slot: this.slotCount++, source });
      for (const message of source.feeders) this.feeders.add(message);
    }
    return this.slots.get(key)!;
  }

  private slotOfChannel(channel: MathChannel): number {
    const { name, expression } = channel;
    const [known, failure] = [this.slots.get(MATH_FOLDER + name), this.failures.get(name)];
    if (known !== undefined) return known;
    if (failure) throw new UserError(failure);
    if (this.unfinished.includes(name)) throw new UserError(`${name} depends on itself.`);
    this.unfinished.push(name);
    const vocabulary = this.vocabularyOf(name);
    try {
      const step = this.compile(name, (scope) =>
        compileExpression(expression, scope, quotePaths(expression, vocabulary)),
      );
      this.steps.push({ ...step, channel });
      this.slots.set(MATH_FOLDER + name, step.slot);
      return step.slot;
    } catch (error) {
      const problem = quotingAdvice(expression, vocabulary) ?? messageOf(error);
      this.failures.set(name, problem);
      throw new UserError(problem);
    } finally {
      this.unfinished.pop();
    }
  }

  private link(first: string, second: string): void {
    this.links.set(first, [...(this.links.get(first) ?? []), second]);
    this.links.set(second, [...(this.links.get(second) ?? []), first]);
  }

  private requireOneBus(name: string, source: Source): void {
    const isClear = source.id === undefined || source.bus !== undefined || isNamedSeries(source.id);
    const buses = isClear ? [] : this.splitBuses(source);
    if (buses.length === 0) return;
    const choices = buses.map((bus) => `"${idOnBus(name.trim(), bus)}"`).join(' or ');
    throw new UserError(`${name} is on ${buses.join(' and ')}. Choose one bus: write ${choices}, with the quotes.`);
  }

  private compile(own: string, compileFormula: (scope: Scope) => Formula): Step {
    const inputs = new Set<number>();
    const formula = compileFormula({
      series: (name) => {
        const source = this.names.series(name, own);
        this.requireOneBus(name, source);
        const slot = this.slotOf(name, source);
        if (source.feeders.length === 0) this.link(own, source.id!.slice(MATH_FOLDER.length));
        inputs.add(slot);
        return { slot, isFamily: source.id === undefined };
      },
      // A step of its own, so that it sees its own samples, and not those of the rest of the expression.
      filter: (filter, parameter, compileInput) => {
        const { slot, inputs: triggers, formula: input } = this.compile(own, compileInput);
        const filtered: Formula = (values, time) => {
          const declared = Math.max(...triggers.map((other) => values.held[other]!.declared));
          const isLate = triggers.some((other) => comesLate(time, values.held[other]!.time));
          return applyFilter(filter, parameter, values, slot, { time, value: input(values, time), declared, isLate });
        };
        this.steps.push({ slot, inputs: triggers, formula: filtered });
        inputs.add(slot);
        return slot;
      },
    });
    if (inputs.size === 0) throw new UserError('It names no signal, so it would never have a sample.');
    this.longestPeriods[this.slotCount] = Math.max(...[...inputs].map((input) => this.longestPeriods[input]!));
    return { slot: this.slotCount++, inputs: [...inputs], formula };
  }
}

function problemOf(work: () => unknown): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
