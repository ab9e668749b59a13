import { createContext, useContext, useEffect } from 'react';
import { create } from 'zustand';
import type { Message } from '../../shared/catalog/model';
import { showPanel } from './dock';
import { showPanelOnAnyTab } from './find-panel';

/** What a panel of each kind can be asked to open with. */
interface Subjects {
  readonly values: { series: string };
  readonly alarms: { series: string };
  readonly definitions: { message: Message; signal?: string };
  readonly send: { message: Message };
}

type Kind = keyof Subjects;

const TITLES: Record<Kind, string> = { values: 'Values', alarms: 'Alarms', definitions: 'Definitions', send: 'Send' };

/** The dock's id of the panel around a component. */
export const PanelId = createContext('');

/** By panel. They wait here, since a panel that was hidden or is new has not been rendered yet. */
const useWaiting = create<Partial<Record<string, Subjects[Kind]>>>(() => ({}));

/** Shows a panel of that kind, and hands it the subject. */
export function openInPanel<Of extends Kind>(kind: Of, subject: Subjects[Of]): void {
  // A tile is wanted on this tab. The other panels show the same on every tab.
  const panel = (kind === 'values' ? showPanel : showPanelOnAnyTab)(kind, TITLES[kind]);
  if (panel) useWaiting.setState({ [panel.id]: subject });
}

/** Calls `take` once for each subject that `openInPanel` hands to this panel. */
export function usePanelRequests<Of extends Kind>(take: (subject: Subjects[Of]) => void): void {
  const id = useContext(PanelId);
  const subject = useWaiting((waiting) => waiting[id]);
  useEffect(() => {
    if (!subject || useWaiting.getState()[id] !== subject) return;
    useWaiting.setState({ [id]: undefined });
    take(subject as Subjects[Of]);
  });
}
