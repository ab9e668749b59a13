import { MAX_STANDARD_ID } from '../../can/frame';
import { hex, idText } from '../../can/hex';
import { pgnOf } from '../../can/j1939';
import type { Message } from '../../catalog/model';
import { fitsOneFrame } from '../../codec/encode';
import { longestFrame } from '../firmware';
import { block, textOf, type Lines } from '../lines';
import { GENERATED_MARK, subjectOf, type Target } from '../target';
import { messageLines } from './message';
import { planRust, type RustBus, type RustMessage } from './plan';
import { ATTRIBUTES, RUNTIME } from './runtime';
import { doc } from './syntax';

const GUIDE = `//! A message's fields hold raw values, and its \`Default\` has the definition's defaults. For a signal \`x\`, \`x()\` gives
//! the physical value, \`set_x\` rounds one to the nearest raw value, and \`has_x\` tells whether its multiplexer selects it.`;

/** The bits of an ID that must agree, the best match first: source and destination, source, destination, neither. */
function pgnMasks(id: number): number[] {
  const group = (pgnOf(id | 0xff00) & 0xff) === 0 ? 0x3ff0000 : 0x3ffff00;
  return [0xffff, 0xff, 0xff00, 0].map((addresses) => group | addresses);
}

/** Exact IDs come first, as in Pitwall's own decoder. */
function arms({ name: bus, messages }: RustBus, order: ReadonlyMap<Message, number>): Lines {
  const arm = (pattern: string, { name }: RustMessage): string =>
    `(Bus::${bus}, ${pattern} => ${name}::unpack(bytes).map(Message::${name}),`;
  const exact = ({ message }: RustMessage, extended: boolean): string => `${idText(message)}, ${extended})`;
  const claimed = new Set(messages.map(({ message }) => `${message.id} ${message.extended}`));
  const eitherWay = messages.filter(
    ({ message: { alsoMatches, id, extended } }) =>
      alsoMatches === 'either-framing' && id <= MAX_STANDARD_ID && !claimed.has(`${id} ${!extended}`),
  );
  const byPgn = [0, 1, 2, 3].flatMap((rank) =>
    messages
      .filter(({ message }) => message.alsoMatches === 'pgn')
      .sort((a, b) => order.get(a.message)! - order.get(b.message)!)
      .map((planned) => {
        const mask = pgnMasks(planned.message.id)[rank]!;
        return arm(`_, true) if id & 0x${hex(mask, 8)} == 0x${hex(planned.message.id & mask, 8)}`, planned);
      }),
  );
  return [
    messages.map((planned) => arm(exact(planned, planned.message.extended), planned)),
    eitherWay.map((planned) => arm(exact(planned, !planned.message.extended), planned)),
    [...new Set(byPgn)],
  ];
}

function anyMessage(buses: readonly RustBus[], order: ReadonlyMap<Message, number>): Lines {
  const all = buses.flatMap(({ messages }) => messages);
  const each = (call: (planned: RustMessage) => string): Lines =>
    block(
      'match self',
      all.map((planned) => `Message::${planned.name}(${call(planned)},`),
    );
  const encode = ({ message }: RustMessage): string =>
    fitsOneFrame(message) ? 'message) => message.encode()' : '_) => Err(Error::DoesNotFit("the frame"))';
  return [
    '#[derive(Clone, Copy, Debug, PartialEq)]',
    [
      block(
        'pub enum Message',
        all.map(({ name }) => `${name}(${name}),`),
      ),
      '',
    ],
    block('impl Message', [
      block(
        'pub fn decode(bus: Bus, id: u32, extended: bool, bytes: &[u8]) -> Result<Message, Error>',
        block('match (bus, id, extended)', [buses.map((bus) => arms(bus, order)), '_ => Err(Error::UnknownId),']),
      ),
      ['', block('pub fn encode(&self) -> Result<Frame, Error>', each(encode)), ''],
      block(
        "pub fn for_each_field(&self, visit: &mut dyn FnMut(Field<'_>))",
        each(() => 'message) => message.for_each_field(visit)'),
      ),
    ]),
  ];
}

export const toRust: Target = (catalog, losses) => {
  const buses = planRust(catalog, losses);
  for (const message of catalog.messages.filter((candidate) => !fitsOneFrame(candidate))) {
    losses.add(subjectOf(message), 'no frame holds it, so it has pack and no encode');
  }
  losses.addKinds('the car', {
    "nodes' filters and callbacks": catalog.nodes.some(({ firmware }) => firmware),
    "faults' limits and times": catalog.faults.length > 0,
  });
  const content = textOf([
    [
      `//! ${GENERATED_MARK}`,
      '//!',
      GUIDE,
      '',
      ATTRIBUTES,
      '',
      `pub const MAX_LENGTH: usize = ${longestFrame(catalog)};`,
      '',
    ],
    '#[derive(Clone, Copy, Debug, Eq, PartialEq)]',
    block(
      'pub enum Bus',
      buses.map(({ bus, name }) => [doc(bus.name), `${name},`]),
    ),
    ['', RUNTIME, '', anyMessage(buses, new Map(catalog.messages.map((message, place) => [message, place])))],
    buses.map(({ messages }) => messages.map(messageLines)),
  ]);
  return [{ path: 'can_messages.rs', content }];
};
