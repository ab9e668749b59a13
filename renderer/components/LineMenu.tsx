import { FlagTriangleRight } from 'lucide-react';
import { memo } from 'react';
import { addPanel, useDock } from '../state/dock';
import { changeLapSettings, useLaps, useLapSettings, type LineKind } from '../state/laps';
import { useKnownSeries } from '../state/series';
import { findRoles } from '../../shared/starter/roles';
import type { LapSettings } from '../../shared/workspace/workspace';
import { Menu } from './Menu';

function showTrack({ latitude, longitude }: LapSettings): void {
  const track = useDock
    .getState()
    .api?.panels.find(({ api, params }) => api.component === 'xy' && params?.mode === 'track');
  if (track) return track.api.setActive();
  const roles = findRoles(useKnownSeries.getState().list);
  const axes = { x: longitude ?? roles.longitude?.id, y: latitude ?? roles.latitude?.id };
  addPanel('xy', 'GPS track')?.api.updateParameters({ mode: 'track', ...axes, isWholeRun: true });
}

/** Sets the lines that laps are timed at. */
export const LineMenu = memo(function LineMenu({ text }: { text?: string }) {
  const settings = useLapSettings();
  function place(placing: LineKind): void {
    showTrack(settings);
    useLaps.setState({ placing });
  }
  const placing = [
    { label: 'Set the start line', run: () => place('start') },
    { label: 'Set a separate finish line', run: () => place('finish') },
  ];
  const removing = [
    settings.finish && {
      label: 'Remove the finish line',
      run: () => changeLapSettings({ finish: undefined }, 'remove the finish line'),
    },
    settings.start && {
      label: 'Let Pitwall choose the start line',
      run: () => changeLapSettings({ start: undefined, finish: undefined }, 'remove the start line'),
    },
  ].filter((item) => item !== undefined);
  return (
    <Menu
      icon={FlagTriangleRight}
      label="Start line and finish line"
      isInPanel
      text={text}
      groups={[placing, removing]}
    />
  );
});
