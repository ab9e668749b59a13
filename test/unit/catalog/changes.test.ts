import { expect, it } from 'vitest';
import { changesBetween, summariseConflicts } from '../../../shared/catalog/changes';
import { load, sg } from '../../support/catalogs';
import { board, car, tx } from '../../support/per';

it('finds that one new PER message renumbers the rest', () => {
  const sends = (...names) => load(car([board('A', { tx: names.map((name) => tx(name)) })]));
  const changes = changesBetween(sends('a', 'c', 'd'), sends('a', 'b', 'c', 'd'));
  expect(changes[0]).toEqual({ kind: 'renumbered', bus: 'MAIN', message: 'c', detail: '0x002 → 0x003' });
  expect(summariseConflicts(changes)).toBe('2 messages renumbered, 1 added');
  expect(summariseConflicts(changesBetween(sends('a'), sends('a', 'b')))).toBeNull();
});

it.each([
  ['new names and units', ['BO_ 1 Battery: 2 N', sg('Volts', '0|8', '(1,0) [0|0] "V"'), sg('B', '8|8')], undefined],
  ['a new scale', ['BO_ 1 Pack: 2 N', sg('A', '0|8', '(2,0) [0|0] ""'), sg('B', '8|8')], 'A'],
  ['signals that swap places', ['BO_ 1 Pack: 2 N', sg('B', '0|8'), sg('A', '8|8')], 'A, B'],
  ['a new length', ['BO_ 1 Pack: 3 N', sg('A', '0|8'), sg('B', '8|8')], '2 bytes → 3'],
])('judges %s, whatever the file is called', (_, lines, detail) => {
  const before = load({ 'v1.dbc': ['BO_ 1 Pack: 2 N', sg('A', '0|8'), sg('B', '8|8')].join('\n') });
  expect(changesBetween(before, load({ 'v2.dbc': lines.join('\n') })).map((change) => change.detail)).toEqual(
    detail ? [detail] : [],
  );
});
