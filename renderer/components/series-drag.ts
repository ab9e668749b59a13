import type { DragEvent } from 'react';

const SERIES_DRAG_TYPE = 'application/x-pitwall-series';

/** Props for an element from which a series can be dragged. */
export function givingSeries(id: string) {
  return { draggable: true, onDragStart: (event: DragEvent) => event.dataTransfer.setData(SERIES_DRAG_TYPE, id) };
}

/** Handlers for an element that takes a series that is dropped on it. */
export function takingSeries(take: (id: string) => void) {
  return {
    onDragOver(event: DragEvent) {
      if (event.dataTransfer.types.includes(SERIES_DRAG_TYPE)) event.preventDefault();
    },
    onDrop(event: DragEvent) {
      const id = event.dataTransfer.getData(SERIES_DRAG_TYPE);
      if (!id) return;
      event.preventDefault();
      event.stopPropagation();
      take(id);
    },
  };
}
