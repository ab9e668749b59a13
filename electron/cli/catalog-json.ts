import { predictLoadPercent } from '../../shared/catalog/bus-load';
import type { Catalog, Fault, Message, Signal } from '../../shared/catalog/model';
import { templateText } from '../../shared/catalog/template';

// Programs depend on this shape, so it is spelled out and does not follow the model by itself.

/** Digits that a reader of JSON would round stay in quotes. */
function exact(value: number | bigint): number | string {
  return typeof value === 'bigint' && !Number.isSafeInteger(Number(value)) ? String(value) : Number(value);
}

function signalJson(signal: Signal, { signals }: Message): object {
  const { name, startBit, length, byteOrder, type, role, factor, divisor, offset, unit } = signal;
  const { defaultValue, range: [min = null, max = null] = [], labels = [], presentWhen } = signal;
  return {
    name,
    startBit,
    length,
    byteOrder,
    type,
    role,
    scale: factor / divisor,
    offset,
    unit,
    min,
    max,
    default: defaultValue === undefined ? null : exact(defaultValue),
    labels: labels.map(({ raw, text }) => ({ raw: exact(raw), text })),
    presentWhen: presentWhen ? { signal: signals[presentWhen.multiplexer]!.name, ranges: presentWhen.ranges } : null,
  };
}

function messageJson(message: Message): object {
  const { bus, name, id, extended, fd, length, periodMs, senders, receivers, command, signals, channels } = message;
  return {
    bus,
    name,
    id,
    extended,
    fd,
    length,
    periodMs,
    senders,
    receivers,
    description: message.description ?? null,
    command: command ? { key: command.key, mode: command.mode } : null,
    signals: signals.map((signal) => signalJson(signal, message)),
    channels: channels.map((channel) => ({
      name: templateText(channel.name),
      unit: channel.unit,
      signals: channel.signals.map((signal) => signals[signal]!.name),
      summary: channel.summary ?? null,
      notes: channel.notes ?? null,
    })),
  };
}

function faultJson({ id, name, node, priority, min, max, latchMs, unlatchMs, text }: Fault): object {
  return { id, name, node, priority, min, max, latchMs, unlatchMs, text };
}

export function catalogJson(catalog: Catalog): object {
  return {
    buses: catalog.buses.map((bus) => ({
      name: bus.name,
      bitrate: bus.bitrate,
      loadPercent: predictLoadPercent(catalog, bus),
    })),
    nodes: catalog.nodes.map(({ name, buses, description = null }) => ({ name, buses, description })),
    messages: catalog.messages.map(messageJson),
    faults: catalog.faults.map(faultJson),
  };
}
