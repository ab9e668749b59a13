// A random walk of two indexes in steps of 1 keeps their sum even or odd, and so never comes to half of the cells.
// The simulator takes the values that an index's rule allows in turn instead, as a real battery does.
import type { Message, Signal } from '../catalog/model';
import { fillTemplate, indexSignals } from '../catalog/template';
import { rawRange } from '../codec/scaling';
import type { ValueSource } from './value-source';

/** Of one index, and of one topic's series. */
const MAX_VALUES = 4096;

/** Nothing if its rule does not give a short list of whole numbers. */
function allowedValues(signal: Signal): number[] | undefined {
  const { simulation: rule, type, factor, divisor, offset, defaultValue } = signal;
  if (!rule || type === 'float' || factor !== divisor || offset !== 0) return undefined;
  const [lowest, highest] = rawRange(signal);
  const saturated = (value: number): number => Math.min(Number(highest), Math.max(Number(lowest), value));
  if (rule.kind === 'enum')
    return [...new Set(rule.options.flatMap(([value, weight]) => (weight > 0 ? saturated(Math.round(value)) : [])))];
  const step = Number.isInteger(rule.smallestStep) ? Math.max(1, rule.smallestStep) : 1;
  const min = saturated(Math.ceil(rule.min));
  const first = min + (Math.max(0, Math.round(Number(defaultValue ?? min)) - min) % step);
  const count = Math.floor((saturated(Math.floor(rule.max)) - first) / step) + 1;
  if (rule.largestStep === 0 || count < 1 || count > MAX_VALUES) return undefined;
  return Array.from({ length: count }, (_, place) => first + place * step);
}

/** Sources for the message's indexes, by their positions. Each moves on once the others of its topics have gone round. */
export function indexSources({ signals, channels }: Message): Map<number, ValueSource> {
  const topics = channels.map(({ name }) => indexSignals(name));
  const framesOfRound = new Map<number, number>();
  const sources = new Map<number, ValueSource>();
  for (const index of new Set(topics.flat())) {
    const values = allowedValues(signals[index]!);
    if (!values) continue;
    const others = topics.filter((topic) => topic.includes(index)).flat();
    const rounds = others.map((other) => framesOfRound.get(other) ?? 1);
    const framesOfValue = rounds.reduce((all, round) =>
      all % round === 0 ? all : round % all === 0 ? round : all * round,
    );
    framesOfRound.set(index, framesOfValue * values.length);
    let frame = 0;
    sources.set(index, () => values[Math.floor(frame++ / framesOfValue) % values.length]!);
  }
  return sources;
}

/** The series that the `sim` rules allow, of the topics whose indexes all have one. */
export function simulatedPaths(messages: readonly Message[]): Set<string> {
  const paths = new Set<string>();
  for (const { signals, channels } of messages) {
    for (const { path } of channels) {
      const indexes = [...new Set(indexSignals(path))];
      const lists = indexes.map((index) => allowedValues(signals[index]!) ?? []);
      if (indexes.length === 0 || lists.reduce((count, { length }) => count * length, 1) > MAX_VALUES) continue;
      let combinations: number[][] = [[]];
      for (const list of lists) combinations = combinations.flatMap((start) => list.map((value) => [...start, value]));
      for (const values of combinations) paths.add(fillTemplate(path, (index) => values[indexes.indexOf(index)]!));
    }
  }
  return paths;
}
