import { expect, test } from 'vitest';
import { crc16, sealLine, SealReader } from '../../../shared/can/line-check';

function read(line) {
  const reader = new SealReader();
  const bytes = Buffer.concat([Buffer.from('1 $'), Buffer.from(line), Buffer.from('\n')]);
  const result = reader.read(bytes, 3, bytes.length - 1);
  return result === 'intact' ? [bytes.toString('utf8', 3, reader.textEnd), reader.sequence] : result;
}

test('the CRC has the check value of CRC-16/CCITT-FALSE', () => {
  expect(crc16(Buffer.from('123456789'))).toBe(0x29b1);
});

test("a seal has the CRC that Python's binascii.crc_hqx gives", () => {
  expect(sealLine('123#AABB', 7)).toBe('123#AABB $7*7C39');
});

test.each([
  ['123#AABB', 0, 0],
  ['(1700000000.000001) Kühlung 123##1AA T', 4294967295, 4294967295],
  ['t1230', 2 ** 32 + 5, 5],
])('%s is read back with its number', (text, count, sequence) => {
  expect(read(sealLine(text, count))).toEqual([text, sequence]);
});

test('no flipped bit and no cut passes as intact with other content', () => {
  const text = '(12.000345) can0 123#AABB';
  const line = Buffer.from(sealLine(text, 41));
  for (let bit = 0; bit < 8 * line.length; bit++) {
    const flipped = Buffer.from(line);
    flipped[bit >> 3] ^= 1 << (bit & 7);
    // The case of a letter in the CRC does not matter.
    expect(['broken', [text, 41]]).toContainEqual(read(flipped));
  }
  for (let end = text.length + 2; end < line.length; end++) expect(read(line.subarray(0, end))).toBe('broken');
  expect(read(text)).toBe('absent');
});
