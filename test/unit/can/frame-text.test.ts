import { expect, it } from 'vitest';
import { Flag } from '../../../shared/can/frame';
import { formatFrame, parseFrameToSend } from '../../../shared/can/frame-text';

it.each([
  ['123#', 0, []],
  ['00000123#AABB', Flag.Extended, [0xaa, 0xbb]],
  ['123#R2', Flag.Remote, [0, 0]],
  ['123##1AA', Flag.Fd | Flag.BitRateSwitch, [0xaa]],
])('reads and writes %s', (text, flags, bytes) => {
  const frame = { id: 0x123, flags, data: Uint8Array.from(bytes) };
  expect(parseFrameToSend(text)).toEqual(frame);
  expect(formatFrame(frame)).toBe(text);
});

it.each([
  '123',
  '12#00',
  '800#00',
  '123#A',
  '123#GG',
  '123#R9',
  '20000004#00',
  `123#${'00'.repeat(9)}`,
  `123##0${'00'.repeat(9)}`,
])('refuses to send %s', (text) => {
  expect(() => parseFrameToSend(text)).toThrow('is no frame to send');
});
