import { resolve } from 'node:path';
import { parseFrameToSend } from '../../shared/can/frame-text';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import { loadCatalog } from '../../shared/dialects/load-catalog';

export const CAR = resolve('test/fixtures/commands.json');

export const textOf = (content) => (typeof content === 'string' ? content : JSON.stringify(content, null, 2));

/** `files` maps paths to bytes, text, or what is to be written as JSON. */
export const load = (files) =>
  loadCatalog(
    Object.entries(files).map(([path, content]) => ({
      path,
      content: content instanceof Uint8Array ? content : Buffer.from(textOf(content)),
    })),
  );

export const catalogOf = (...messages) => load({ 'car.json': messages });

export const dbc = (...lines) => load({ 'car.dbc': lines.join('\n') });

/** A signal's line in a DBC, which is Intel, unsigned and unscaled unless told. */
export const sg = (name, bits, rest = '(1,0) [0|0] ""') =>
  ` SG_ ${name} : ${bits.includes('@') ? bits : `${bits}@1+`} ${rest} Dash`;

/** A DBC whose message has two pages, which share the signal Enable. */
export const PAGED_DBC = [
  'BO_ 18 Drive: 3 N',
  ' SG_ Page M : 0|8@1+ (1,0) [0|0] "" N',
  ' SG_ Enable : 8|8@1+ (1,0) [0|0] "" N',
  ' SG_ Torque m0 : 16|8@1+ (1,0) [0|0] "" N',
  ' SG_ Speed m1 : 16|8@1+ (1,0) [0|0] "" N',
].join('\n');

/** The values of a frame such as `123#AABB`. Nothing if it is unknown. */
export function decode(catalog, text, bus = { name: 'can0', binding: null }) {
  const [{ id, flags, data }, frames] = [parseFrameToSend(text), new FrameDecoder(catalog, [bus])];
  const message = frames.messageOf(0, 0, id, flags);
  const channels = message && frames.decoderOf(message).channelValues(data);
  return (
    channels && Object.fromEntries(channels.map(({ name, values }) => [name, values.length === 1 ? values[0] : values]))
  );
}

export const rulesOf = (catalog) => catalog.diagnostics.map(({ rule }) => rule);
