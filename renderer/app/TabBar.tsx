import { LayoutGrid, NotebookTabs, Plus, Search } from 'lucide-react';
import { MENUS } from '../../shared/api/commands';
import { fileName } from '../components/format';
import { IconButton } from '../components/IconButton';
import { Menu } from '../components/Menu';
import { useStatus } from '../state/status';
import { addTab, renameTab, switchTab, useWorkspace } from '../state/workspace';
import { itemOf, PANEL_ITEMS, runCommand } from './commands';
import { UndoButtons } from './UndoButtons';

export function TabBar() {
  const { tabs, tab, isRenaming } = useWorkspace();
  const { path, hasChanges } = useStatus((status) => status.workspace);
  return (
    <nav className="row tab-bar" aria-label="Tabs">
      <div className="row tabs">
        {tabs.map(({ name }, place) =>
          place === tab && isRenaming ? (
            <input
              key={name}
              aria-label="Name of the tab"
              defaultValue={name}
              maxLength={40}
              autoFocus
              onFocus={(event) => event.target.select()}
              onBlur={(event) => renameTab(event.target.value)}
              onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
            />
          ) : (
            <button
              key={name}
              aria-current={place === tab}
              title={`${place < 9 ? `Key ${place + 1}. ` : ''}Double-click to rename.`}
              onClick={() => switchTab(place)}
              onDoubleClick={() => runCommand('renameTab')}
            >
              {name}
            </button>
          ),
        )}
        <IconButton icon={Plus} label="Add tab" onClick={addTab} />
      </div>
      {path && (
        <span className="muted clipped" title={path}>
          {fileName(path)}
          {hasChanges && ', not saved'}
        </span>
      )}
      <UndoButtons />
      <Menu icon={NotebookTabs} label="Workspace" groups={MENUS.Workspace.map((group) => group.map(itemOf))} />
      <Menu icon={LayoutGrid} label="Panels" groups={[PANEL_ITEMS]} />
      <button className="quiet" aria-label="Command palette" onClick={() => runCommand('palette')}>
        <Search />
        <kbd data-keys="Ctrl+K" />
      </button>
    </nav>
  );
}
