import { BusPanel } from './bus/BusPanel';
import { DefinitionsPanel } from './definitions/DefinitionsPanel';
import { FramesPanel } from './frames/FramesPanel';
import { MarkersPanel } from './markers/MarkersPanel';
import { PlotPanel } from './plot/PlotPanel';
import { SendPanel } from './send/SendPanel';
import { SignalsPanel } from './signals/SignalsPanel';

/** The keys are stored in saved layouts. */
export const PANELS = {
  signals: { title: 'Signals', component: SignalsPanel },
  plot: { title: 'Plot', component: PlotPanel },
  frames: { title: 'Frames', component: FramesPanel },
  bus: { title: 'Bus', component: BusPanel },
  send: { title: 'Send', component: SendPanel },
  definitions: { title: 'Definitions', component: DefinitionsPanel },
  markers: { title: 'Markers', component: MarkersPanel },
};

export type PanelKind = keyof typeof PANELS;

export const PANEL_KINDS = Object.keys(PANELS) as PanelKind[];
