import { expect, it } from 'vitest';
import { describeStep } from '../../../renderer/app/describe-step';
import { MAX_UNDO_STEPS, NO_HISTORY, partsOf, recordStep, takeStep } from '../../../renderer/state/undo-history';
import { alarm, channel } from '../../support/race-car';

const SIGNALS = { kind: 'signals' };
const plot = (...series) => ({ kind: 'plot', series });
const tab = (name, ...groups) => ({
  name,
  layout: { row: groups.map((group) => (group.panels ? group : { panels: [group].flat() })) },
});
const main = (...groups) => ({ tabs: [tab('Main', ...groups)] });
const HOT = alarm('Hot', { series: 'temp', max: 60 });

/** Edits and steps as the window does. Each call is an action of its own, unless it says that it `joins` the last. */
function editor(start) {
  let action = 0;
  const state = {
    workspace: start,
    history: NO_HISTORY,
    edit(after, { joins = false, label = undefined } = {}) {
      const step = { before: partsOf(state.workspace, after), after, label, tab: 0 };
      state.history = recordStep(state.history, step, joins ? action : ++action);
      state.workspace = { ...state.workspace, ...after };
    },
    step(direction) {
      const taken = takeStep(state.history, direction, state.workspace, ++action);
      state.history = taken?.history ?? state.history;
      return (state.workspace = { ...state.workspace, ...taken?.edit });
    },
  };
  return state;
}

it('goes back and forth through edits of any key, also of one that the workspace did not have', () => {
  const state = editor({ ...main(plot('a')), alarms: [] });
  const states = [state.workspace];
  for (const edit of [{ alarms: [HOT] }, main(SIGNALS, plot('a')), { later: { x: 1 } }, { alarms: [] }]) {
    state.edit(edit);
    states.push(state.workspace);
  }
  for (const place of [3, 2, 1, 0, 0]) expect(state.step('undo')).toEqual(states[place]);
  for (const place of [1, 2, 3, 4, 4]) expect(state.step('redo')).toEqual(states[place]);
  state.step('undo');
  state.edit({ math: [channel('x', 'a')] });
  expect(state.history.redo).toEqual([]);
});

it('makes no step of the view, keeps the view in an undo, and brings the changed panel to the front', () => {
  const inView = (size, view, front, ...series) =>
    main({ size, panels: [SIGNALS] }, { size: 50, front, panels: [plot(...series), { kind: 'definitions', view }] });
  const state = editor(inView(20, undefined, undefined, 'a'));
  state.edit(inView(20, undefined, undefined));
  state.edit(inView(35, 'buses', 1));
  expect(state.history.undo).toHaveLength(1);
  expect(state.step('undo')).toEqual(inView(35, 'buses', undefined, 'a'));
  state.edit(inView(40, 'buses', 1, 'a'));
  expect(state.step('redo')).toEqual(inView(40, 'buses', undefined));
});

it('makes no step when the dock only spells a layout in its own way', () => {
  const state = editor({ tabs: [{ name: 'Main', layout: { row: [{ column: [{ panels: [SIGNALS] }] }, {}] } }] });
  state.edit({ tabs: [{ name: 'Main', layout: { panels: [SIGNALS] } }] });
  expect(state.history.undo).toEqual([]);
});

it('takes back the sizes of a step with a label', () => {
  const sized = (size) => main({ size, panels: [SIGNALS] }, plot());
  const state = editor(sized(70));
  state.edit(sized(20), { label: 'reset tab Main' });
  expect(state.step('undo')).toEqual(sized(70));
});

it('joins the edits of one action, and drops a step that ends where it began', () => {
  const start = { ...main(plot()), alarms: [] };
  const state = editor(start);
  state.edit({ alarms: [HOT] });
  state.edit(main(plot('a')), { joins: true });
  state.edit(main(plot('a', 'b')));
  state.edit(main(plot('a')), { joins: true });
  expect(state.history.undo).toHaveLength(1);
  expect(state.step('undo')).toEqual(start);
  // A panel that saves something by itself after the undo does not cost the redo.
  state.edit(main({ ...plot(), ranges: {} }), { joins: true });
  expect(state.history).toMatchObject({ undo: [], redo: [{ after: { alarms: [HOT] } }] });
});

it('forgets the oldest steps', () => {
  const state = editor(main(plot('0')));
  for (let count = 1; count <= MAX_UNDO_STEPS + 5; count++) state.edit(main(plot(String(count))));
  while (state.history.undo.length > 0) state.step('undo');
  expect(state.workspace).toEqual(main(plot('5')));
});

const tiles = (...items) => main({ kind: 'values', items });

it.each([
  ['remove alarm Hot', { alarms: [HOT] }, { alarms: [] }],
  ['change alarm Hot', { alarms: [HOT] }, { alarms: [{ ...HOT, max: 70 }] }],
  ['add math channel Power', { math: [] }, { math: [channel('Power', 'a')] }],
  ['change the later', { later: undefined }, { later: { x: 1 } }],
  ['close PLOT', main(plot('a'), plot('a')), main(plot('a'))],
  ['add SIGNALS', main(plot()), main(plot(), SIGNALS)],
  ['move a panel', main(plot(), SIGNALS), main([plot(), SIGNALS])],
  ['add Pack/Volts to PLOT', main({ kind: 'plot' }), main(plot('BMS/Pack/Volts'))],
  ['remove a from VALUES', tiles({ series: 'a' }, { series: 'b' }), tiles({ series: 'b' })],
  ['change a in VALUES', tiles({ series: 'a' }), tiles({ series: 'a', low: 1 })],
  ['change XY', main({ kind: 'xy' }), main({ kind: 'xy', x: 'a' })],
  ['rename tab Main', main(plot()), { tabs: [tab('Pack', plot())] }],
  ['remove tab Two', { tabs: [tab('One'), tab('Two')] }, { tabs: [tab('One')] }],
  ['change the tabs', main(plot()), { tabs: [tab('One'), tab('Two')] }],
])('calls a step "%s"', (text, before, after) => {
  expect(describeStep({ before, after, tab: 0 }, (kind) => kind.toUpperCase())).toBe(text);
});
