import { create } from 'zustand';
import { framesKey } from '../../../shared/analysis/bit-series';
import type { FrameSource } from '../../../shared/catalog/model';
import { hexId } from '../../../shared/can/hex';
import type { NamedSignal } from '../../../shared/workspace/workspace';
import { useStatus } from '../../state/status';
import { fieldAround } from './field';

/** The chosen field, and all that is typed for it. Nothing of it is in the workspace until it is saved. */
export interface Draft {
  readonly signal: NamedSignal;
  /** The name under which the workspace has the signal. A new one has none. */
  readonly savedName?: string;
  /** The first of the two bits to click, while the second is awaited. */
  readonly firstBit?: number;
}

const UNNAMED = { name: '', byteOrder: 'little', isSigned: false, scale: 1, offset: 0, unit: '' } as const;

/** By bus and ID. They outlast the panel, which is destroyed when a plot comes in front of it. */
const useDrafts = create<Partial<Record<string, Draft>>>(() => ({}));

useStatus.subscribe(({ workspace }, before) => {
  if (workspace.version !== before.workspace.version) useDrafts.setState({}, true);
});

export function useDraft(source: FrameSource) {
  const key = framesKey(source);
  const draft = useDrafts((drafts) => drafts[key]);
  const setDraft = (next: Draft | undefined): void => useDrafts.setState({ [key]: next });

  function clickBit(bit: number, frameLength: number): void {
    const signal = { ...UNNAMED, bus: source.bus, id: hexId(source.id, source.extended), ...draft?.signal };
    const field = fieldAround([draft?.firstBit ?? bit, bit], signal.byteOrder);
    const firstBit = draft?.firstBit === undefined ? bit : undefined;
    setDraft({ ...draft, signal: { ...signal, ...field, frameLength }, firstBit });
  }

  return { draft, setDraft, clickBit };
}
