import type { Command } from 'commander';
import { hexId } from '../../../shared/can/hex';
import { predictLoadPercent } from '../../../shared/catalog/bus-load';
import type { Catalog, Message, Signal } from '../../../shared/catalog/model';
import { templateText } from '../../../shared/catalog/template';
import { formatRange } from '../../../shared/codec/format-value';
import { plural } from '../../../shared/text/plural';
import { printable } from '../../../shared/text/printable';
import { DEFS_HELP, readDefinitions } from '../arguments';
import { print } from '../terminal';

// Programs depend on this shape, so it is spelled out and does not follow the model by itself.
function signalJson({
  name,
  startBit,
  length,
  byteOrder,
  type,
  role,
  factor,
  divisor,
  offset,
  unit,
  defaultValue,
}: Signal): object {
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
    default: defaultValue ?? null,
  };
}

function messageJson({ bus, name, id, extended, fd, length, periodMs, command, signals, channels }: Message): object {
  return {
    ...{ bus, name, id, extended, fd, length, periodMs },
    command: command ? { key: command.key, mode: command.mode } : null,
    signals: signals.map(signalJson),
    channels: channels.map((channel) => ({
      name: templateText(channel.name),
      unit: channel.unit,
      signals: channel.signals.map((signal) => signals[signal]!.name),
      summary: channel.summary ?? null,
      notes: channel.notes ?? null,
    })),
  };
}

function asJson(catalog: Catalog): string {
  const buses = catalog.buses.map((bus) => ({
    name: bus.name,
    bitrate: bus.bitrate,
    loadPercent: predictLoadPercent(catalog, bus),
  }));
  return JSON.stringify({ buses, messages: catalog.messages.map(messageJson) }, null, 2);
}

function* messageLines({
  name,
  id,
  extended,
  length,
  periodMs,
  command,
  signals,
  channels,
}: Message): Generator<string> {
  const facts = [
    plural(length, 'byte'),
    periodMs && `every ${periodMs} ms`,
    command && `${command.mode} ${command.key}`,
  ];
  yield `  0x${hexId(id, extended)}  ${name}  (${facts.filter(Boolean).join(', ')})`;
  for (const channel of channels) yield `      ${templateText(channel.name)}${channel.unit && `  [${channel.unit}]`}`;
  for (const signal of command ? signals : []) {
    yield `      input ${signal.name}: ${signal.role === 'value' ? formatRange(signal) : signal.role}`;
  }
}

function asText({ buses, messages }: Catalog): string {
  const lines = buses.flatMap(({ name }) => {
    const own = messages.filter((message) => message.bus === name).sort((a, b) => a.id - b.id);
    return [`Bus ${name}: ${plural(own.length, 'message')}`, ...own.flatMap((message) => [...messageLines(message)])];
  });
  return lines.map(printable).join('\n');
}

export function addDescribe(program: Command): void {
  program
    .command('describe')
    .description('list the buses and messages of definitions')
    .argument('<DEFS>', DEFS_HELP)
    .option('--json', 'for programs')
    .action((defs: string, { json }: { json?: boolean }) => {
      const { catalog } = readDefinitions(defs);
      return print([json ? asJson(catalog) : asText(catalog), '\n']);
    });
}
