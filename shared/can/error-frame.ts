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

export function describeErrorFrame(id: number): string {
  return CLASSES.filter((_, bit) => id & (1 << bit)).join(', ') || 'error';
}
