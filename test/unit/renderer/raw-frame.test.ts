import { expect, it } from 'vitest';
import { previewFrame, previewMessage, withBytes } from '../../../renderer/panels/send/draft';
import { formatFrame } from '../../../shared/can/frame-text';
import { load } from '../../support/catalogs';

it.each([
  ['123#01 02', '123#0102'],
  ['123 # 0102.03', '123#010203'],
  ['123##1 AA BB', '123##1AABB'],
  ['123#R 4', '123#R4'],
  ['123#1 2 3 4', undefined],
  ['123#100 200', undefined],
  ['123##1A A', undefined],
])('reads the raw frame %s as %s', (text, frame) => {
  const { what } = previewFrame(text);
  expect(what && formatFrame(what.frame)).toBe(frame);
});

it("joins no single digits in a message's bytes", () => {
  const [message] = load({ 'car.dbc': 'BO_ 16 Fan: 1 N\n SG_ Duty : 0|8@1+ (1,0) [0|0] "" N' }).messages;
  expect(previewMessage(message, withBytes(message, { texts: [''] }, '1 2')).problem).toContain('two hex digits');
});
