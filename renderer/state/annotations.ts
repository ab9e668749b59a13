import { create } from 'zustand';
import type { Annotations } from '../../shared/api/events';
import { request } from './carrier';
import { useCursor } from './cursor';
import { act, reportFailure } from './failures';
import { useStatus } from './status';

/** Of the recording on the timeline. */
export const useAnnotations = create<Annotations>(() => ({ markers: [], notes: '' }));

useStatus.subscribe(({ timeline }, before) => {
  if (timeline?.annotationsVersion === before.timeline?.annotationsVersion) return;
  request('annotations', {}).then((annotations) => useAnnotations.setState(annotations), reportFailure);
});

export function addMarker(): void {
  if (useStatus.getState().timeline) act('addMarker', { at: useCursor.getState().at });
}
