import { Redo2, Undo2 } from 'lucide-react';
import { useMemo } from 'react';
import { COMMANDS } from '../../shared/api/commands';
import { titleOfPanel } from '../panels/registry';
import type { Direction } from '../state/undo-history';
import { stepThroughHistory, useUndoHistory } from '../state/workspace';
import { describeStep } from './describe-step';

function StepButton({ direction }: { direction: Direction }) {
  const step = useUndoHistory((history) => history[direction].at(-1));
  const { title, keys } = COMMANDS[direction];
  const label = useMemo(() => (step ? `${title}: ${describeStep(step, titleOfPanel)}` : title), [step, title]);
  return (
    <button
      className="quiet undo"
      aria-label={label}
      title={`${label} (${keys![0]})`}
      disabled={!step}
      onClick={() => stepThroughHistory(direction)}
    >
      {/* The text grows to the left, so that both icons stay under the pointer from click to click. */}
      {step && direction === 'undo' && <span className="clipped">{label}</span>}
      {direction === 'undo' ? <Undo2 /> : <Redo2 />}
    </button>
  );
}

export function UndoButtons() {
  return (
    <>
      <StepButton direction="undo" />
      <StepButton direction="redo" />
    </>
  );
}
