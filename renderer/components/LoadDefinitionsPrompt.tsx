import { chooseAndOpen } from '../state/dialogs';
import { Empty } from './Empty';

export function LoadDefinitionsPrompt() {
  return (
    <Empty>
      To see names and values, load your team’s Odyssey, PER or DBC files, or drop them on the window.
      <button onClick={() => chooseAndOpen('definitionsFolder')}>Load definitions</button>
    </Empty>
  );
}
