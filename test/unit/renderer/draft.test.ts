import fc from 'fast-check';
import { expect, it } from 'vitest';
import { inputsOf, previewMessage, withBytes } from '../../../renderer/panels/send/draft';
import { hexBytes } from '../../../shared/can/hex';
import { load } from '../../support/catalogs';

const [paged, dense] = load({
  'car.dbc': [
    'BO_ 1 Paged: 3 N',
    ' SG_ Page M : 0|8@1+ (1,0) [0|0] "" N',
    ' SG_ Low m0 : 8|8@1+ (1,0) [0|100] "" N',
    ' SG_ High m1 : 8|16@1- (0.1,0) [0|0] "" N',
    'BO_ 2 Dense: 16 N',
    ' SG_ Gear : 0|3@1+ (1,0) [0|0] "" N',
    ' SG_ Heat : 3|13@1- (0.03,-40.5) [0|0] "" N',
    ' SG_ Big : 23|48@0+ (1,0) [0|0] "" N',
    ' SG_ Wide : 64|64@1- (1,0) [0|0] "" N',
    'VAL_ 2 Gear 1 "2" 2 "1";',
  ].join('\n'),
}).messages;

it('sends only the inputs of the chosen page, each page under a key of its own', () => {
  const pages = ['0', '1'].map((page) => ({ texts: [page, '7', '-0.1'] }));
  expect(pages.map((draft) => inputsOf(paged, draft).shown)).toEqual([
    [0, 1],
    [0, 2],
  ]);
  expect(
    pages.map((draft) => previewMessage(paged, draft).what).map(({ frame, key }) => [hexBytes(frame.data), key]),
  ).toEqual([
    ['000700', '001/0'],
    ['01FFFF', '001/1'],
  ]);
});

it('turns any bytes into values that give them back', () => {
  const property = fc.property(fc.uint8Array({ minLength: 16, maxLength: 16 }), (bytes) => {
    const { texts } = withBytes(dense, { texts: [] }, hexBytes(bytes, ' '));
    expect(previewMessage(dense, { texts }).what.frame.data).toEqual(bytes);
  });
  fc.assert(property);
});

it.each([
  ['00 07', 'Type 3 bytes'],
  ['00 07 01', 'some bits belong to no input'],
  ['00 FF 00', 'its range is 0 to 100'],
])('has no frame for the bytes %s', (bytes, problem) => {
  expect(previewMessage(paged, withBytes(paged, { texts: [] }, bytes))).toEqual({
    problem: expect.stringContaining(problem),
  });
});
