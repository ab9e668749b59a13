import { ChevronDown, ChevronUp } from 'lucide-react';
import { memo } from 'react';
import { completeCondition } from '../../components/completion';
import { ExpressionInput } from '../../components/ExpressionInput';
import { IconButton } from '../../components/IconButton';
import { dismissOutcome, findNext, setQuery, useFind } from '../../state/find';

const HELP = [
  'An ID, a range or a name: 1A0, 100-1FF, pedals, error',
  'Bytes, where ? is any digit and * any place: 1A0#FF??01, #*DEAD',
  'A condition: Pack/Voltage < 380, Gear = reverse',
].join('\n');

export const FindBox = memo(function FindBox() {
  const { query, outcome } = useFind();
  const isEmpty = query.trim() === '';
  return (
    <div className="find" role="search" onBlur={dismissOutcome}>
      <ExpressionInput
        id="find"
        aria-label="Find"
        aria-keyshortcuts="Control+F"
        placeholder="Find: 1A0, #FF??01, Speed > 90"
        title={HELP}
        value={query}
        set={setQuery}
        complete={completeCondition}
        onKeyDown={({ key, shiftKey }) => key === 'Enter' && findNext(shiftKey)}
      />
      <IconButton
        icon={ChevronUp}
        label="Find previous"
        keys="Shift+F3"
        disabled={isEmpty}
        onClick={() => findNext(true)}
      />
      <IconButton icon={ChevronDown} label="Find next" keys="F3" disabled={isEmpty} onClick={() => findNext(false)} />
      <span role="status" className={outcome?.isFailure ? 'danger' : undefined}>
        {outcome?.text}
      </span>
    </div>
  );
});
