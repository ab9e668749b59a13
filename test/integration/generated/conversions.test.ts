import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEBIAN_PYTHON } from '../../../build/find-program.mts';
import { loadDefinitions } from '../../../electron/definitions/load';
import { isDecoded } from '../../../shared/catalog/model';
import { bitMask } from '../../../shared/codec/bit-runs';
import { MessageDecoder } from '../../../shared/codec/message-decoder';
import { subjectOf } from '../../../shared/codegen/target';
import { CATALOGS, exportTo, randomFrames, run } from '../../support/generated/trials';
import { noCanmatrix } from '../../support/needs';

const NO_CANMATRIX = noCanmatrix();

/** Answers `[file, id, extended, bytes]` with the values of the frame. It follows only simple multiplexing reliably. */
const PEER = `
import canmatrix, canmatrix.formats, functools, json, sys
load = functools.lru_cache(None)(canmatrix.formats.loadp_flat)
answers = []
for file, id, extended, data in json.load(sys.stdin):
    [frame] = [frame for frame in load(file).frames if (frame.arbitration_id.id, frame.arbitration_id.extended) == (id, extended)]
    signals = (frame.unpack if frame.is_complex_multiplexed else frame.decode)(bytearray(data))
    answers.append([frame.is_complex_multiplexed, frame.is_fd, {name: str(value.phys_value) for name, value in signals.items()}])
json.dump(answers, open('answers.json', 'w'))
`;

const rounded = (value) => (Number.isFinite(Number(value)) ? Number(Number(value).toPrecision(10)) + 0 : 'none');

/** The value of each signal that a frame holds, by its bits. */
function valuesByBits(message, bytes, keep = () => true) {
  const decoder = new MessageDecoder(message);
  decoder.decode(bytes);
  const present = message.signals.flatMap((signal, at) =>
    decoder.present[at] && keep(signal) ? `${bitMask(signal)}: ${rounded(decoder.physical[at])}` : [],
  );
  return present.sort();
}

/** Each message of `catalog` that was not left out, with its copy and the test of what that must hold. */
function pairsOf(catalog, losses, copiesOf) {
  const isLeftOut = (subject) =>
    losses.some((line) => line.startsWith(`${subject}: `) && line.includes('left out, since'));
  return catalog.buses.flatMap(({ name }, bus) => {
    const messages = catalog.messages.filter((message) => message.bus === name && !isLeftOut(subjectOf(message)));
    const copies = messages.length > 0 ? copiesOf(bus) : [];
    return messages.map((message) => ({
      bus,
      message,
      copy: copies.find(({ id, extended }) => id === message.id && extended === message.extended),
      isKept: (signal) => isDecoded(signal) && !isLeftOut(subjectOf(message, signal)),
    }));
  });
}

function expectSameValues(pairs) {
  for (const { message, copy, isKept } of pairs) {
    expect(copy.length).toBe(message.length);
    for (const bytes of randomFrames(message))
      expect(valuesByBits(copy, bytes), message.name).toEqual(valuesByBits(message, bytes, isKept));
  }
}

describe.each(CATALOGS)('%s', (_, load) => {
  function asDbc() {
    const catalog = load();
    const { folder, paths, losses } = exportTo(catalog, 'dbc');
    return {
      folder,
      paths,
      pairs: pairsOf(catalog, losses, (bus) => loadDefinitions(join(folder, paths[bus])).catalog.messages),
    };
  }

  it('becomes a DBC that breaks no rule, and keeps every value that is not listed', () => {
    const { folder, paths, pairs } = asDbc();
    expectSameValues(pairs);
    expect(loadDefinitions(folder).catalog.diagnostics.filter(({ rule }) => rule !== 'duplicate-id')).toEqual([]);
    for (const text of paths.map((path) => readFileSync(join(folder, path), 'latin1'))) {
      expect(text).toMatch(/^VERSION ""\r\n[^]*\r\n$/);
      expect(text).not.toMatch(/[^\r]\n|\\|^ ?(BO|SG)_ (\d+ )?\w{33}/m);
    }
  });

  it('becomes a DBC in which canmatrix finds the same values', ({ skip }) => {
    skip(...NO_CANMATRIX);
    const { folder, paths, pairs } = asDbc();
    const frames = pairs.flatMap((pair) => randomFrames(pair.message, 6).map((bytes) => ({ ...pair, bytes })));
    run(
      folder,
      [DEBIAN_PYTHON, '-c', PEER],
      JSON.stringify(frames.map(({ bus, copy, bytes }) => [paths[bus], copy.id, copy.extended, [...bytes]])),
    );
    const answers = JSON.parse(readFileSync(join(folder, 'answers.json'), 'utf8'));
    frames.forEach(({ copy, bytes }, at) => {
      const [hasAllPages, isFd, values] = answers[at];
      const ours = Object.fromEntries(
        new MessageDecoder(copy).channelValues(bytes).map(({ name, values: [value] }) => [name, rounded(value)]),
      );
      const theirs = Object.entries(values).flatMap(([name, value]) =>
        hasAllPages && !(name in ours) ? [] : [[name, rounded(value)]],
      );
      expect([isFd, Object.fromEntries(theirs)], copy.name).toEqual([copy.fd, ours]);
    });
  });

  it('becomes Odyssey that breaks no rule, and keeps every value that is not listed', () => {
    const catalog = load();
    const { folder, paths, losses } = exportTo(catalog, 'odyssey');
    const busFolders = [
      ...new Set(paths.filter((path) => path.endsWith('.json')).map((path) => join(folder, path, '..'))),
    ];
    const copies = busFolders.map((path) => loadDefinitions(path).catalog);
    const pending = [...copies];
    const pairs = pairsOf(catalog, losses, () => pending.shift().messages);
    expectSameValues(pairs);
    expect(copies.flatMap(({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error'))).toEqual([]);
    for (const { message, copy } of pairs.filter(({ message }) => message.bus === 'CAN')) {
      const topics = (some, bytes) =>
        new MessageDecoder(some).channelValues(bytes).map(({ name, channel, values }) => [name, channel.unit, values]);
      for (const bytes of randomFrames(message)) expect(topics(copy, bytes)).toEqual(topics(message, bytes));
      expect([copy.command, copy.periodMs, copy.extraMqttPorts]).toEqual([
        message.command,
        message.periodMs,
        message.extraMqttPorts,
      ]);
    }
  });
});
