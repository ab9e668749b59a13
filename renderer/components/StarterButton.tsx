import { LayoutDashboard } from 'lucide-react';
import { COMMANDS } from '../../shared/api/commands';
import { useHasDefinitions } from '../state/definitions';
import { reportFailure } from '../state/failures';
import { buildStarterLayout } from '../state/starter';

export function StarterButton() {
  return (
    useHasDefinitions() && (
      <button
        title="Adds tabs for what the definitions hold"
        onClick={() => void buildStarterLayout().catch(reportFailure)}
      >
        <LayoutDashboard />
        {COMMANDS.starterLayout.title}
      </button>
    )
  );
}
