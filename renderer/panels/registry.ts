import type { IDockviewPanelProps } from 'dockview-react';
import type { ComponentType } from 'react';
import { isPanelKind, PANEL_KINDS, type PanelKind } from '../../shared/workspace/panel-kinds';
import { AlarmsPanel } from './alarms/AlarmsPanel';
import { BitsPanel } from './bits/BitsPanel';
import { BusPanel } from './bus/BusPanel';
import { CellsPanel } from './cells/CellsPanel';
import { DefinitionsPanel } from './definitions/DefinitionsPanel';
import { FaultsPanel } from './faults/FaultsPanel';
import { FramesPanel } from './frames/FramesPanel';
import { HistogramPanel } from './histogram/HistogramPanel';
import { LapsPanel } from './laps/LapsPanel';
import { MarkersPanel } from './markers/MarkersPanel';
import { MathPanel } from './math/MathPanel';
import { PlotPanel } from './plot/PlotPanel';
import { SendPanel } from './send/SendPanel';
import { SignalsPanel } from './signals/SignalsPanel';
import { ValuesPanel } from './values/ValuesPanel';
import { titleOfXy, XyPanel } from './xy/XyPanel';
import './panels.css';

export { PANEL_KINDS };

interface Panel {
  readonly title: string;
  /** For a panel whose title tells its settings. */
  readonly titleFor?: (settings: object) => string;
  readonly component: ComponentType<IDockviewPanelProps>;
  /** It lives on behind another. */
  readonly keepsState?: boolean;
}

export const PANELS: Record<PanelKind, Panel> = {
  signals: { title: 'Signals', component: SignalsPanel, keepsState: true },
  plot: { title: 'Plot', component: PlotPanel },
  values: { title: 'Values', component: ValuesPanel },
  cells: { title: 'Cell map', component: CellsPanel },
  xy: { title: 'XY', titleFor: titleOfXy, component: XyPanel },
  histogram: { title: 'Histogram', component: HistogramPanel },
  laps: { title: 'Laps', component: LapsPanel },
  faults: { title: 'Faults', component: FaultsPanel },
  alarms: { title: 'Alarms', component: AlarmsPanel, keepsState: true },
  math: { title: 'Math', component: MathPanel, keepsState: true },
  frames: { title: 'Frames', component: FramesPanel, keepsState: true },
  bits: { title: 'Bits', component: BitsPanel },
  bus: { title: 'Bus', component: BusPanel },
  send: { title: 'Send', component: SendPanel, keepsState: true },
  definitions: { title: 'Definitions', component: DefinitionsPanel, keepsState: true },
  markers: { title: 'Markers', component: MarkersPanel },
};

export function titleOfPanel(kind: string, settings?: object): string | undefined {
  if (!isPanelKind(kind)) return undefined;
  return (settings && PANELS[kind].titleFor?.(settings)) ?? PANELS[kind].title;
}
