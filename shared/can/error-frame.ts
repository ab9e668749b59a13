// SocketCAN's error classes, from bit 0 up.
const CLASSES = [
  'send timeout',
  'arbitration lost',
  'controller problem',
  'protocol violation',
  'transceiver problem',
  'no ACK',
  'bus off',
  'bus error',
  'controller restarted',
];

const [PROTOCOL_VIOLATION, NO_ACK] = [0x08, 0x20];
/** Alone, it says only that there was an error. */
export const BUS_ERROR = 0x80;

/** The class, and the bytes for the type and the place of a protocol violation. */
const KINDS = {
  bit: [PROTOCOL_VIOLATION, 0x01, 0],
  form: [PROTOCOL_VIOLATION, 0x02, 0],
  stuff: [PROTOCOL_VIOLATION, 0x04, 0],
  crc: [PROTOCOL_VIOLATION, 0, 0x08],
  ack: [NO_ACK, 0, 0],
} as const;

export type ErrorKind = keyof typeof KINDS;

/** An error that a logger names in its own way, as SocketCAN would report it. */
export function errorFrameOf(kind: ErrorKind | undefined): { id: number; data: Uint8Array } {
  const [errorClass, type, place] = kind ? KINDS[kind] : [0, 0, 0];
  return { id: BUS_ERROR | errorClass, data: Uint8Array.of(0, 0, type, place, 0, 0, 0, 0) };
}

export function describeErrorFrame(id: number): string {
  return CLASSES.filter((_, bit) => id & (1 << bit)).join(', ') || 'error';
}
