import { expect, it } from 'vitest';
import { completeCondition, completeExpression } from '../../../renderer/components/completion';

const IDS = ['BMS/Pack/Current Limit', 'BMS/Pack/Current', 'BMS/Pack/Voltage', 'Charger/Voltage', 'Low/V>2'];

/** `|` is the caret. */
function first(complete, typed: string) {
  const { suggestions, isUnfinished } = complete(typed.replace('|', ''), typed.indexOf('|'), IDS);
  const [{ text, caret } = {}] = suggestions;
  return text && [`${text.slice(0, caret)}|${text.slice(caret)}`, isUnfinished];
}

it.each([
  ['2 * pack/vol| + 1', '2 * "BMS/Pack/Voltage"| + 1', true],
  ['Charger.v|', '"Charger/Voltage"|', true],
  ['voltage|', '"BMS/Pack/Voltage"|', true],
  ['current|', '"BMS/Pack/Current"|', false],
  ['char|ger * 2', '"Charger/Voltage"| * 2', false],
  ['voltage/limi|', 'voltage/"BMS/Pack/Current Limit"|', true],
  ['"limit pack|', '"BMS/Pack/Current Limit"|', true],
  ['"charg|" + "x"', '"Charger/Voltage"| + "x"', true],
  ['"charg| + "x"', '"Charger/Voltage"| + "x"', true],
  ['1 + lowp|', '1 + lowpass(|', true],
])('completes the expression %s', (typed, completed, isUnfinished) => {
  expect(first(completeExpression, typed)).toEqual([completed, isUnfinished]);
});

it.each(['|', '2 * 1e|', '"Charger/Voltage"|', 'voltage |', 'nothing|'])('suggests nothing at %s', (typed) => {
  expect(first(completeExpression, typed)).toBeUndefined();
});

it.each([
  ['pack volt|', ['BMS/Pack/Voltage |', false]],
  ['charg| < 3', ['Charger/Voltage |< 3', false]],
  ['low|', ['"Low/V>2" |', false]],
  ['Voltage < 3|', undefined],
  ['1A0|', undefined],
  ['pack#FF|', undefined],
])('completes the condition %s', (typed, completed) => {
  expect(first(completeCondition, typed)).toEqual(completed);
});
