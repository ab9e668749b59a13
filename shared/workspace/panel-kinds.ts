/** As workspaces store them, in the order of the Panels menu. The window's registry has a component for each. */
export const PANEL_KINDS = [
  'signals',
  'plot',
  'values',
  'cells',
  'xy',
  'histogram',
  'laps',
  'faults',
  'alarms',
  'math',
  'frames',
  'bits',
  'bus',
  'send',
  'definitions',
  'markers',
] as const;

export type PanelKind = (typeof PANEL_KINDS)[number];

export function isPanelKind(kind: string): kind is PanelKind {
  return PANEL_KINDS.some((known) => known === kind);
}
