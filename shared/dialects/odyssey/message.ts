import { MAX_CLASSIC_LENGTH, MAX_EXTENDED_ID, MAX_FD_LENGTH, MAX_STANDARD_ID } from '../../can/frame';
import { hexId } from '../../can/hex';
import type { Channel, Command, Message, Signal } from '../../catalog/model';
import { attempt, type JsonValue } from '../json';
import { readField } from './field';
import { readPoint, type Point } from './point';

/** Odyssey describes one bus, and gives it no name. */
export const BUS_NAME = 'CAN';

function readId(value: JsonValue): number {
  const digits = /^(?:0x)?([0-9a-f]+)$/i.exec(value.string().trim())?.[1];
  const id = parseInt(digits ?? '', 16);
  return id <= MAX_EXTENDED_ID ? id : value.fail('bad-id', '"id" must be hex from 0x0 to 0x1FFFFFFF, such as "0x80"');
}

function readCommand(entry: JsonValue): Command | undefined {
  const key = entry.optional('key')?.string();
  if (!key) return undefined;
  const modeValue = entry.optional('bidir_mode');
  const mode = modeValue?.string() ?? 'broadcast';
  if (mode === 'broadcast' || mode === 'oneshot') return { key, mode };
  modeValue?.warn('unknown-mode', `the mode "${mode}" is taken as "oneshot"; write that, or "broadcast"`);
  return { key, mode: 'oneshot' };
}

function readPeriod(value: JsonValue | undefined): number | null {
  const period = value?.number() ?? 0;
  if (period < 0) value?.fail('out-of-range', '"sim_freq" is a period in milliseconds, and cannot be negative');
  return period || null;
}

/** The last level of a topic that is plain text. */
function leafOf({ name }: Channel): string | undefined {
  const levels = name.map((part) => (typeof part === 'string' ? part : '')).join('');
  return levels.split('/').findLast((level) => level !== '');
}

/** Points take their name and unit from the field that uses them. Names that repeat get the point's number. */
function toSignals(points: readonly Point[], channels: readonly Channel[]): Signal[] {
  const users = points.map((_, index) => channels.find((channel) => channel.signals.includes(index)));
  const names = points.map(
    (point, index) => point.name || (users[index] && leafOf(users[index])) || `point${index + 1}`,
  );
  const taken = new Set(names);
  return points.map((point, index) => {
    let name = names[index]!;
    if (names.indexOf(name) !== names.lastIndexOf(name)) {
      while (taken.has(name)) name += `_${index + 1}`;
      taken.add(name);
    }
    return { ...point, name, unit: users[index]?.unit ?? '' };
  });
}

/** Nothing for an entry that only documents topics. */
export function readMessage(entry: JsonValue): Message | undefined {
  if (!entry.optional('id') && !entry.optional('points')) return undefined;
  const id = readId(entry.required('id'));
  const extended = (entry.optional('is_ext')?.boolean() ?? false) || id > MAX_STANDARD_ID;

  let bits = 0;
  const pointList = entry.required('points');
  const points = pointList.items().map((item) => {
    const point = readPoint(item, bits);
    bits += point.length;
    if (bits > 8 * MAX_FD_LENGTH)
      item.fail('too-long', `the points exceed ${MAX_FD_LENGTH} bytes here; split the message`);
    return point;
  });
  const length = Math.ceil(bits / 8);

  const fields = entry.optional('fields')?.items() ?? [];
  const channels = fields.flatMap((field) => attempt(() => readField(field, points.length)) ?? []);

  return {
    bus: BUS_NAME,
    name: attempt(() => entry.optional('desc')?.string()) || `0x${hexId(id, extended)}`,
    id,
    extended,
    matchesEitherFraming: true,
    fd: length > MAX_CLASSIC_LENGTH,
    length,
    minimumLength: length,
    periodMs: attempt(() => readPeriod(entry.optional('sim_freq'))) ?? null,
    signals: toSignals(points, channels),
    channels,
    command: readCommand(entry),
    extraMqttPorts: attempt(() => (entry.optional('clients')?.items() ?? []).map((port) => port.integer(1, 65535))),
    position: entry.position,
  };
}
