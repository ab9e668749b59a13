import type { WorkspaceEdit } from '../../shared/workspace/workspace';
import { contentOfTab, inViewOf, isSame } from './tab-content';

export const MAX_UNDO_STEPS = 100;

export type Direction = 'undo' | 'redo';

/** All that one action of the user changed in the workspace. */
export interface UndoStep {
  /** The changed keys, with their old values. A key that the workspace did not have is undefined. */
  readonly before: WorkspaceEdit;
  readonly after: WorkspaceEdit;
  /** Says what was done, such as "reset Main". A step with a label counts, and is taken back, with its view. */
  readonly label?: string;
  /** The position of the tab that was shown before. */
  readonly tab: number;
}

/** The last step of each list is the next to be taken. */
export interface UndoHistory extends Record<Direction, readonly UndoStep[]> {
  /** The number of the user action that last changed the lists, and whether it made the last step to undo. */
  readonly last?: { readonly action: number; readonly madeStep: boolean };
}

export const NO_HISTORY: UndoHistory = { undo: [], redo: [], last: undefined };

/** What `workspace` has under the keys of `edit`. */
export function partsOf(workspace: WorkspaceEdit, edit: WorkspaceEdit): WorkspaceEdit {
  return Object.fromEntries(Object.keys(edit).map((key) => [key, workspace[key as keyof WorkspaceEdit]]));
}

function changesContent({ before, after, label }: UndoStep): boolean {
  const contentOf = (edit: WorkspaceEdit) => (label ? edit : { ...edit, tabs: edit.tabs?.map(contentOfTab) });
  return !isSame(contentOf(before), contentOf(after));
}

/** Edits of one `action` make one step. What a panel saves by itself right after an undo makes none. */
export function recordStep(history: UndoHistory, step: UndoStep, action: number): UndoHistory {
  const { undo, last } = history;
  if (!changesContent(step)) return history;
  if (last?.action !== action)
    return { undo: [...undo, step].slice(-MAX_UNDO_STEPS), redo: [], last: { action, madeStep: true } };
  if (!last.madeStep) return history;
  const earlier = undo.at(-1)!;
  const joined = {
    before: { ...step.before, ...earlier.before },
    after: { ...earlier.after, ...step.after },
    label: earlier.label ?? step.label,
    tab: earlier.tab,
  };
  return changesContent(joined) ? { ...history, undo: undo.with(-1, joined) } : { undo: undo.slice(0, -1), redo: [] };
}

/** Gives the edit that undoes or redoes the next step, and the history after it. */
export function takeStep(history: UndoHistory, direction: Direction, workspace: WorkspaceEdit, action: number) {
  const step = history[direction].at(-1);
  if (!step) return undefined;
  const wanted = direction === 'undo' ? step.before : step.after;
  const tabs = wanted.tabs?.map((tab) =>
    inViewOf(
      tab,
      workspace.tabs?.find(({ name }) => name === tab.name),
    ),
  );
  const rest = history[direction].slice(0, -1);
  // The way back leads to the present view, and not to that of the time when the step was made.
  const present = partsOf(workspace, wanted);
  const lists =
    direction === 'undo'
      ? { undo: rest, redo: [...history.redo, { ...step, after: present }] }
      : { undo: [...history.undo, { ...step, before: present }], redo: rest };
  return {
    step,
    edit: tabs && !step.label ? { ...wanted, tabs } : wanted,
    history: { ...lists, last: { action, madeStep: false } },
  };
}
