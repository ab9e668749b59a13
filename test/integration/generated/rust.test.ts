import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { Flag, wireLength } from '../../../shared/can/frame';
import { FrameDecoder } from '../../../shared/codec/frame-decoder';
import { planRust } from '../../../shared/codegen/rust/plan';
import { Losses } from '../../../shared/codegen/target';
import {
  CATALOGS,
  expectAnswers,
  exportTo,
  questions,
  randomFrames,
  run,
  trialsOf,
} from '../../support/generated/trials';
import { noRustc } from '../../support/needs';

const NO_RUSTC = noRustc();
beforeEach(({ skip }) => skip(...NO_RUSTC));

function handler({ name, signals }, number) {
  const show = signals.map(
    ({ name, signal }) => `show(${signal.presentWhen ? `m.has_${name}()` : 'true'}, m.${name}());`,
  );
  const take = signals.map(({ name, signal }, at) =>
    signal.role === 'value' ? `if let Ok(value) = words[${at + 2}].parse() { m.set_${name}(value)?; }` : '',
  );
  return `${number} => {
    let mut m = can::${name}::default();
    if words[0] == "e" { ${take.join('\n')} } else {
      let bytes = unhex(words[2]);
      assert!(bytes.is_empty() || can::${name}::unpack(&bytes[1..]) == Err(can::Error::TooShort));
      m = can::${name}::unpack(&bytes)?;
      ${show.join('\n')}
    }
    m.pack()?.to_vec()
  }`;
}

/** `f BUS ID EXTENDED BYTES` decodes by ID. It is answered with the ID that encoding gives, and each field. */
const driver = (buses, messages) => `
#![allow(unused_mut)]
#[path = "can_messages.rs"]
mod can;
use std::io::BufRead;
fn show(is_present: bool, value: f64) { if is_present { print!("={:e} ", value) } else { print!("_ ") } }
fn unhex(text: &str) -> Vec<u8> { (0..text.len() / 2).map(|at| u8::from_str_radix(&text[2 * at..][..2], 16).unwrap()).collect() }
fn hex(bytes: &[u8]) -> String { if bytes.is_empty() { "-".into() } else { bytes.iter().map(|byte| format!("{:02x}", byte)).collect() } }
fn answer(words: &[&str]) -> Result<String, can::Error> {
  let number: usize = words[1].parse().unwrap();
  if words[0] != "f" { return Ok(hex(&match number { ${messages.map(handler).join('\n')} _ => unreachable!() })); }
  let bus = [${buses.map(({ name }) => `can::Bus::${name}`)}][number];
  let message = can::Message::decode(bus, words[2].parse().unwrap(), words[3] == "true", &unhex(words[4]))?;
  message.for_each_field(&mut |field| {
    print!("{} ", hex(format!("{} {}", field, field.unit).as_bytes()));
    field.values.iter().for_each(|value| show(true, *value));
  });
  message.encode().map(|frame| format!("{} {} {}", frame.id, frame.extended, frame.bytes().len()))
}
fn main() {
  for line in std::io::stdin().lock().lines() {
    println!("{}", answer(&line.unwrap().split(' ').collect::<Vec<_>>()).unwrap_or("refused".into()));
  }
}`;

/** Each message's ID, in the other framing too, and with other J1939 addresses. */
function trialsById(catalog, buses) {
  const frames = new FrameDecoder(
    catalog,
    buses.map(({ bus }) => ({ name: bus.name, binding: null })),
  );
  const hex = (bytes) => Buffer.from(bytes).toString('hex');
  return buses.flatMap(({ messages }, bus) =>
    messages.flatMap(({ message: { id, extended } }) =>
      [
        [id, extended],
        [id, !extended],
        ...[0x04000000, 0x01, 0xfe, 0x0100, 0xeffe].map((bits) => [id ^ bits, true]),
      ].map(([id, extended]) => {
        const bytes = randomFrames({ length: 64, id }, 1)[0];
        const message = (extended || id <= 0x7ff) && frames.messageOf(0, bus, id, extended ? Flag.Extended : 0);
        const ask = `f ${bus} ${id} ${extended} ${hex(bytes)}`;
        if (!message) return { ask, answer: 'refused' };
        const decoder = frames.decoderOf(message);
        decoder.decode(bytes);
        const fields = message.channels
          .filter((_, at) => decoder.hasChannel(at))
          .flatMap(({ name, unit, signals }) => {
            const topic = name.map((part) => (typeof part === 'string' ? part : decoder.physical[part])).join('');
            return [hex(`${topic} ${unit}`), ...signals.map((place) => `=${decoder.physical[place]}`)];
          });
        return { ask, answer: [...fields, message.id, message.extended, wireLength(message.length)].join(' ') };
      }),
    ),
  );
}

describe.each(CATALOGS)('the Rust of %s', (_, load) => {
  it('builds as a crate of its own, in the oldest edition and a new one', () => {
    const { folder, paths } = exportTo(load(), 'rust');
    expect(paths).toEqual(['can_messages.rs']);
    for (const edition of ['2015', '2021'])
      run(folder, ['rustc', '--edition', edition, '--crate-type=lib', '--emit=metadata', '-D', 'warnings', ...paths]);
  });

  it("gives the codec's values, topics and bytes on random frames", () => {
    const catalog = load();
    const { folder } = exportTo(catalog, 'rust');
    const buses = planRust(catalog, new Losses());
    const messages = buses.flatMap((bus) => bus.messages);
    const trials = [
      ...messages.flatMap(({ message, signals }, number) =>
        trialsOf(
          message,
          number,
          signals.map(({ index }) => index),
        ),
      ),
      ...trialsById(catalog, buses),
    ];
    writeFileSync(join(folder, 'main.rs'), driver(buses, messages));
    run(folder, ['rustc', '--edition', '2021', '-D', 'warnings', 'main.rs']);
    expectAnswers(trials, run(folder, ['./main'], questions(trials)));
  });
});
