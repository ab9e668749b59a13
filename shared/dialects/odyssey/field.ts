import type { Channel, NameTemplate } from '../../catalog/model';
import { plural } from '../../text/plural';
import { attempt, type JsonValue } from '../json';

export function readField(field: JsonValue, pointCount: number): Channel {
  const pointAt = (where: JsonValue, number: number): number => {
    if (Number.isInteger(number) && number >= 1 && number <= pointCount) return number - 1;
    const advice = `the message has ${plural(pointCount, 'point')}, numbered from 1`;
    return where.fail('no-such-point', `there is no point ${number}: ${advice}`);
  };

  const name = field.required('name');
  // Splitting at a group leaves the numbers at the odd places.
  const topic: NameTemplate = name
    .string()
    .split(/\{(\d+)\}/)
    .map((part, place) => (place % 2 ? pointAt(name, Number(part)) : part))
    .filter((part) => part !== '');

  const values = field.required('values');
  const signals = values.items().map((item) => pointAt(item, item.number()));
  if (signals.length === 0) values.fail('no-such-point', '"values" is empty; list the points of this field');

  const text = (key: string): string | undefined => attempt(() => field.optional(key)?.string());
  return { name: topic, path: topic, unit: text('unit') ?? '', signals, summary: text('doc'), notes: text('desc') };
}
