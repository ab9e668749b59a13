import { hex, idText } from '../../can/hex';
import type { Channel } from '../../catalog/model';
import { indexSignals } from '../../catalog/template';
import { fitsOneFrame } from '../../codec/encode';
import { aboutMessage, aboutSignal, blankBytes, initialRaw, inUnpackingOrder } from '../firmware';
import { block, type Lines } from '../lines';
import { frameLength } from '../prune';
import type { RustMessage, RustSignal } from './plan';
import { accessors, literal, presenceCode, readCode, writeCode } from './signal';
import { doc, stringLiteral } from './syntax';

function when(conditions: readonly (string | undefined)[], code: Lines): Lines {
  const condition = conditions.filter(Boolean).join(' && ');
  return condition ? block(`if ${condition}`, code) : code;
}

function constants({ message: { id, extended, fd, length }, timing, signals }: RustMessage): Lines {
  return [
    `pub const ID: u32 = ${idText({ id, extended })};`,
    `pub const EXTENDED: bool = ${extended};`,
    `pub const FD: bool = ${fd};`,
    `pub const LENGTH: usize = ${length};`,
    `pub const PERIOD_MS: u32 = ${timing.period};`,
    `pub const STALE_TIMEOUT_MS: u32 = ${timing.staleAfter};`,
    signals.map((planned) =>
      planned.labels.map(({ name, raw }) => `pub const ${name}: ${planned.type} = ${literal(planned, raw)};`),
    ),
  ];
}

function unpack({ message, signals }: RustMessage): Lines {
  const ordered = inUnpackingOrder(message, signals);
  const paged = ordered.filter(({ signal }) => signal.presentWhen);
  const fields = signals.map(
    (planned) => `${planned.name}: ${paged.includes(planned) ? literal(planned, 0) : readCode(planned)},`,
  );
  return block('pub fn unpack(bytes: &[u8]) -> Result<Self, Error>', [
    block('if bytes.len() < Self::LENGTH', 'return Err(Error::TooShort);'),
    paged.length === 0
      ? block('Ok(Self', fields, '})')
      : [
          block('let mut message = Self', fields, '};'),
          paged.map((planned) =>
            when([presenceCode(planned, 'message')], `message.${planned.name} = ${readCode(planned)};`),
          ),
          'Ok(message)',
        ],
  ]);
}

function pack({ message, signals }: RustMessage): Lines {
  const sent = signals.filter(({ signal }) => signal.role === 'value');
  const blank = blankBytes(message);
  const start = blank.some(Boolean)
    ? Array.from(blank, (byte) => `0x${hex(byte, 2)}`).join(', ')
    : `0; ${message.length}`;
  return block(`pub fn pack(&self) -> Result<[u8; ${message.length}], Error>`, [
    `let ${sent.length > 0 ? 'mut ' : ''}bytes = [${start}];`,
    sent.map((planned) => when([presenceCode(planned, 'self')], writeCode(planned))),
    'Ok(bytes)',
  ]);
}

/** Nothing for a channel that uses padding, or a signal that was left out. */
function visit(channel: Channel, signals: readonly RustSignal[]): Lines {
  const find = (places: readonly number[]): RustSignal[] =>
    places.flatMap((place) => signals.find(({ index }) => index === place) ?? []);
  const places = indexSignals(channel.name);
  const [indices, values] = [find(places), find(channel.signals)];
  if (indices.length + values.length < places.length + channel.signals.length) return false;
  const texts = [''];
  for (const part of channel.name) {
    if (typeof part === 'number') texts.push('');
    else texts[texts.length - 1] += part;
  }
  const list = (some: readonly RustSignal[]): string => `&[${some.map(({ name }) => `self.${name}()`).join(', ')}]`;
  const field = `topic: &[${texts.map(stringLiteral).join(', ')}], indices: ${list(indices)}, unit: ${stringLiteral(channel.unit)}, values: ${list(values)}`;
  return when(
    [...indices, ...values].map((planned) => presenceCode(planned, 'self')),
    `visit(Field { ${field} });`,
  );
}

export function messageLines(planned: RustMessage): Lines {
  const { message, name, signals } = planned;
  const visits = message.channels.map((channel) => visit(channel, signals)).filter(Boolean);
  const encode = `Ok(Frame::new(Self::ID, Self::EXTENDED, Self::FD, ${frameLength(message)}, &self.pack()?))`;
  const defaults = signals.map((item) => `${item.name}: ${literal(item, initialRaw(item.signal))},`);
  return [
    ['', doc(aboutMessage(message)), '#[derive(Clone, Copy, Debug, PartialEq)]'],
    block(
      `pub struct ${name}`,
      signals.map((item) => [doc(aboutSignal(message, item.index)), `pub ${item.name}: ${item.type},`]),
    ),
    ['', block(`impl Default for ${name}`, block('fn default() -> Self', block('Self', defaults))), ''],
    block(`impl ${name}`, [
      [constants(planned), '', unpack(planned), '', pack(planned), ''],
      fitsOneFrame(message) && [block('pub fn encode(&self) -> Result<Frame, Error>', encode), ''],
      block(`pub fn for_each_field(&self, ${visits.length > 0 ? '' : '_'}visit: &mut dyn FnMut(Field<'_>))`, visits),
      signals.map((item) => accessors(item, signals)),
    ]),
  ];
}
