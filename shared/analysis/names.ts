import type { Message, Signal } from '../catalog/model';
import { fillTemplate, indexSignals, templateText } from '../catalog/template';
import { UserError } from '../errors';
import { seriesOf } from '../series/series-decoder';
import { idOnBus, plainIdOf, SENT_SUFFIX, splitAtBus, withoutSentSuffix } from '../series/series-id';
import { suggest } from '../text/nearest';
import { parseBitSeries } from './bit-series';
import { escapeRegExp, familyTest, isFamily, looseFamilyTest, type SeriesName } from './family';

export const MATH_FOLDER = 'Math/';

/** The series that a name stands for, and the messages that feed them. */
export interface Source {
  /** Of a single series. */
  readonly id?: string;
  /** Set if the name of a single series ends in a bus. Without it, the name stands for the series of every bus. */
  readonly bus?: string;
  readonly matches: (series: SeriesName) => boolean;
  readonly feeders: readonly Message[];
}

interface Entry {
  /** With 0 for each index. */
  readonly id: string;
  readonly template?: string;
  readonly message: Message;
  readonly signal: Signal;
}

const MOST_LISTED = 3;

// The window checks an expression at every keystroke.
const knownEntries = new WeakMap<readonly Message[], Entry[]>();

const knownEndings = new WeakMap<readonly Message[], Set<string>>();

/** Without case, and with `#` for any number. */
const outlineOf = (name: string): string => name.toLowerCase().replace(/\{\d+\}|\d+/g, '#');

function endingsOf(id: string): string[] {
  const levels = outlineOf(id).split('/');
  return levels.map((_, first) => levels.slice(first).join('/'));
}

function entriesOf(message: Message): Entry[] {
  return message.channels.flatMap((channel) => {
    const { path } = channel;
    const templates = indexSignals(path).length > 0 ? seriesOf(message, channel, templateText(path), false) : [];
    const filled = seriesOf(
      message,
      channel,
      fillTemplate(path, () => 0),
      false,
    );
    return filled.map(({ id }, element) => ({
      id,
      message,
      signal: message.signals[channel.signals[element]!]!,
      template: templates[element]?.id,
    }));
  });
}

function oneOf<Item>(name: string, candidates: readonly Item[], spell: (item: Item) => string): Item {
  if (candidates.length === 1) return candidates[0]!;
  const listed = candidates.slice(0, MOST_LISTED).map((item) => `"${spell(item)}"`);
  const more = candidates.length > MOST_LISTED ? ` or ${candidates.length - MOST_LISTED} more` : '';
  throw new UserError(`${name} could be ${listed.join(' or ')}${more}. Give more of its path.`);
}

function onBus({ id, matches, feeders }: Source, bus: string): Source {
  if (feeders.length === 0) throw new UserError(`${id} is a math channel, so it is not on a bus.`);
  return { id: idOnBus(id!, bus), bus, feeders, matches: (series) => matches(series) && (series.bus ?? bus) === bus };
}

/** Tells what the names in expressions and alarms mean. It never guesses between two. */
export class Names {
  private readonly entries: Entry[];
  private mathEndings?: Set<string>;

  constructor(
    private readonly messages: readonly Message[],
    private readonly mathNames: readonly string[],
  ) {
    this.entries = knownEntries.get(messages) ?? messages.flatMap(entriesOf);
    knownEntries.set(messages, this.entries);
  }

  /** `own` is the math channel that asks, which may be named like the signal that it is made of. */
  series(text: string, own?: string): Source {
    const name = text.trim();
    const exact = this.exactly(name);
    if (exact) return exact;
    if (isFamily(name)) return this.family(name);
    const ids = new Set([
      ...this.entries.flatMap(({ id, template }) => (template ? [] : id)),
      ...this.mathNames.flatMap((other) => (other === own ? [] : MATH_FOLDER + other)),
    ]);
    const ending = `/${name.toLowerCase()}`;
    const candidates = [...ids].filter((id) => `/${id.toLowerCase()}`.endsWith(ending));
    if (candidates.length > 0) return this.exactly(oneOf(name, candidates, String))!;
    const split = splitAtBus(name);
    if (split) return onBus(this.series(split.plainId, own), split.bus);
    if (name.endsWith(SENT_SUFFIX)) return this.sent(withoutSentSuffix(name));
    this.explainUnusable(name);
    const endings = [...ids].map((id) => id.split('/').slice(-name.split('/').length).join('/'));
    throw new UserError(
      `There is no signal "${name}"; ${suggest(name, endings, 'name one as the Signals panel does')}`,
    );
  }

  /** Whether it looks like the end of some series' path, whatever its numbers. Quick enough to try on every part of a text. */
  resembles(text: string): boolean {
    const endings = knownEndings.get(this.messages) ?? new Set(this.entries.flatMap(({ id }) => endingsOf(id)));
    knownEndings.set(this.messages, endings);
    this.mathEndings ??= new Set(this.mathNames.flatMap((name) => endingsOf(MATH_FOLDER + name)));
    const received = withoutSentSuffix(text);
    const outlines = [received, received.replace(/ on \w+$/, '')].map(outlineOf);
    return outlines.some((outline) => endings.has(outline) || this.mathEndings!.has(outline));
  }

  /** By `name` or `bus/name`. There is one for each set of definitions that has it. */
  message(name: string): Message[] {
    const pathOf = (message: Message): string => `${message.bus}/${message.name}`;
    const found = this.messages.filter((message) => message.name === name || pathOf(message) === name);
    const names = this.messages.map((message) => message.name);
    if (found.length === 0) throw new UserError(`There is no message "${name}"; ${suggest(name, names, 'choose one')}`);
    oneOf(name, [...new Set(found.map(pathOf))], String);
    return found;
  }

  /** Of a whole path. */
  signal(id: string): Signal | undefined {
    return this.definitionOf(id)?.signal;
  }

  /** Of a whole path. */
  definitionOf(id: string): { message: Message; signal: Signal } | undefined {
    return this.entriesOf(id).at(-1) ?? this.entriesOf(splitAtBus(id)?.plainId ?? id).at(-1);
  }

  private entriesOf(id: string): Entry[] {
    const received = withoutSentSuffix(id);
    const fills = (template: string): boolean =>
      new RegExp(
        `^${template
          .split(/\{\d+\}/)
          .map(escapeRegExp)
          .join('-?\\d+')}$`,
      ).test(received);
    return this.entries.filter((entry) => (entry.template ? fills(entry.template) : entry.id === received));
  }

  private exactly(id: string): Source | undefined {
    const feeders = this.entriesOf(id).map(({ message }) => message);
    const isMath = this.mathNames.some((name) => MATH_FOLDER + name === id);
    return isMath || feeders.length > 0 ? { id, matches: (series) => plainIdOf(series) === id, feeders } : undefined;
  }

  private sent(name: string): Source {
    const source = this.exactly(`${this.series(name).id}${SENT_SUFFIX}`);
    if (!source) throw new UserError(`${name} is a math channel, so it is never sent.`);
    return source;
  }

  /** Throws for a name that the window shows, but that is not enough here. */
  private explainUnusable(name: string): void {
    if (parseBitSeries(name)) throw new UserError(`${name} is raw bits. Define a signal for them first.`);
    const cell = this.entries.find(({ id, template }) => template && endingsOf(id).includes(outlineOf(name)));
    if (cell) throw new UserError(`"${name}" needs its whole path, such as "${cell.id}".`);
  }

  private family(name: string): Source {
    const matches = familyTest(name);
    const matchesLoosely = looseFamilyTest(name);
    const members = this.entries.filter((entry) => (entry.template ? matchesLoosely : matches)(entry));
    if (members.length === 0) throw new UserError(`No signal matches "${name}".`);
    return { matches, feeders: members.map(({ message }) => message) };
  }
}
