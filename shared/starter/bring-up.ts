import type { Layout, Tab } from '../workspace/workspace';

const MIDDLE: Layout[] = [
  { size: 64, panels: [{ kind: 'plot' }, { kind: 'definitions' }] },
  { size: 36, panels: [{ kind: 'frames' }, { kind: 'bus' }] },
];

/** The tab that suits any bus, also one without definitions. A log alone has no link, so Send lies behind Signals. */
export function bringUpTab(isLogAlone: boolean): Tab {
  const row = isLogAlone
    ? [
        { size: 24, panels: [{ kind: 'signals' }, { kind: 'send' }] },
        { size: 76, column: MIDDLE },
      ]
    : [
        { size: 21, panels: [{ kind: 'signals' }] },
        { size: 58, column: MIDDLE },
        { size: 21, panels: [{ kind: 'send' }] },
      ];
  return { name: 'Bring-up', layout: { row } };
}
