import { expect, it } from 'vitest';
import { placeFor } from '../../../renderer/state/panel-room';

const group = (width, height, ...kinds) => ({ width, height, kinds });
const LAPTOP = [
  group(270, 560, 'signals'),
  group(740, 360, 'plot'),
  group(740, 200, 'frames'),
  group(270, 560, 'send'),
];

it.each([
  ['markers', 0, 'below'],
  ['values', 0, 'below'],
  ['definitions', 1, 'within'],
  ['faults', 1, 'within'],
])('on a laptop, %s goes to group %i, %s', (kind, place, direction) => {
  expect(placeFor(kind, LAPTOP)).toMatchObject({ group: place, direction });
});

it('shares a group by what each panel needs', () => {
  expect(placeFor('send', [group(1360, 560, 'plot')])).toEqual({
    group: 0,
    direction: 'right',
    size: { width: 520, height: 560 },
  });
});

it('leaves room for the hidden tabs of a group too', () => {
  expect(placeFor('xy', [group(900, 400, 'plot')]).direction).toBe('right');
  expect(placeFor('xy', [group(900, 400, 'plot', 'definitions')]).direction).toBe('within');
});

it('has no place in an empty dock', () => {
  expect(placeFor('plot', [])).toBeUndefined();
});
