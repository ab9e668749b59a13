import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileExpression } from '../../../shared/analysis/expression';
import { Program } from '../../../shared/analysis/program';
import { quotePaths } from '../../../shared/analysis/unquoted-names';
import { splitCondition } from '../../../shared/search/frame-search';
import { dbc, sg } from '../../support/catalogs';
import { channel } from '../../support/race-car';

const [MESSAGE] = dbc('BO_ 1 M: 1 N', sg('S', '0|8')).messages;
const PATHS = [
  ['BMS/Pack/Voltage'],
  ['BMS/Pack/Current'],
  ['Charger/Voltage'],
  ['BMS/Segment_Temp/1'],
  ['MPU/Fault/Non-Critical/Fan'],
  ['Cell 3/Volts'],
  ['BMS/Cell/', 0, '/Temp'],
  ['Motor/Torque'],
  ['Temps/Motor'],
];
const MESSAGES = [{ ...MESSAGE, channels: PATHS.map((path) => ({ ...MESSAGE.channels[0], path })) }];

/** The series that it reads, or its error. */
function read(expression: string) {
  const own = channel('out', expression);
  const program = new Program(MESSAGES, [own, channel('Pack power', 'Current'), channel('Amps', 'Current')]);
  return program.addChannel(own) ?? program.sources.map(({ source }) => source.id);
}

it.each([
  ['BMS/Pack/Voltage * BMS/Pack/Current', ['BMS/Pack/Voltage', 'BMS/Pack/Current']],
  ['abs(pack/voltage)/Current', ['BMS/Pack/Voltage', 'BMS/Pack/Current']],
  ['BMS/Segment_Temp/1 / 2 - BMS/Cell/7/Temp', ['BMS/Segment_Temp/1', 'BMS/Cell/7/Temp']],
  ['Math/Amps*2', ['BMS/Pack/Current']],
  ['"Current (sent)"', ['BMS/Pack/Current (sent)']],
  ['Pack.Voltage/Current/2', ['BMS/Pack/Voltage', 'BMS/Pack/Current']],
  ['Motor/Torque', ['Temps/Motor', 'Motor/Torque']],
])('%s reads %j', (expression, series) => {
  expect(read(expression)).toEqual(series);
});

it.each([
  ['MPU/Fault/Non-Critical/Fan + 1', 'Write "MPU/Fault/Non-Critical/Fan".'],
  ['2 * Cell 3/Volts', 'Write "Cell 3/Volts".'],
  ['Pack power / 1000', 'Write "Pack power".'],
  ['Current on can0 * 2', 'Write "Current on can0".'],
  ['BMS/Pack/Current (sent) - 1', 'Write "BMS/Pack/Current (sent)".'],
  ['max(BMS/Cell/{1}/Temp)', 'Write "BMS/Cell/{1}/Temp".'],
  ['BMS/Pack/Voltage/1000', 'put blanks around the sign: BMS/Pack/Voltage / 1000'],
  ['BMS/Pack/Voltge', 'did you mean "BMS/Pack/Voltage"?'],
  ['Torque/Curent', 'did you mean "Current"?'],
  ['Voltage/1000', 'Voltage could be'],
  ['"7/Temp"', 'needs its whole path, such as "BMS/Cell/0/Temp"'],
  ['"Bits/can0/1A0/7+16 big"', 'is raw bits'],
  ['BMS/Pack/Voltage + @', 'at character 20'],
])('%s says: %s', (expression, advice) => {
  expect(read(expression)).toContain(advice);
});

it('warns of a division that is also a name', () => {
  const warningAbout = (expression) => new Program(MESSAGES, []).warningAbout(channel('out', expression));
  expect(warningAbout('2 * Motor/Torque')).toContain('write "Motor/Torque"');
  expect(['Motor / Torque', 'Torque/Current', '"Motor/Torque"'].map(warningAbout)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

it('changes no expression that is valid as it is, even if all of its text looks like names', () => {
  const isName = (text) => ['a', 'b', 'c/d', 'c/a', 'e[0]', 'a/b'].includes(text);
  const scope = { series: (name) => (isName(name) ? { slot: 0, isFamily: false } : expect.unreachable()) };
  const operand = fc.constantFrom(
    ...'a|b|c.d|c . a|c. d|c?.d|"c".d|(c).d|e[0]|e [0]|"a/b"|2|.5|1e-3|abs(a)|abs (b)'.split('|'),
  );
  const step = fc.tuple(fc.constantFrom('/', '/', '/', ' / ', '*', '-'), operand);
  const property = fc.property(operand, fc.array(step, { maxLength: 4 }), (first, steps) => {
    const text = first + steps.flat().join('');
    compileExpression(text, scope, text);
    expect(quotePaths(text, { isName, resembles: () => true })).toBe(text);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it('takes a name in quotes in a condition', () => {
  expect(splitCondition(' "Pack/V>limit" >= 1')).toEqual(['Pack/V>limit', '>=', '1']);
});

it('tells how to divide a path that has a number in it, and not to quote its end', () => {
  expect(read('BMS/Cell/0/Temp/2')).toContain('put blanks around the sign: BMS/Cell/0/Temp / 2');
});
