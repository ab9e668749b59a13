import { useMemo } from 'react';
import { Names } from '../../../shared/analysis/names';
import { copyText } from '../../components/copy-text';
import { ContextMenu, type MenuPlace } from '../../components/Menu';
import { useMessages } from '../../state/analysis';
import { plotSeries } from '../../state/dock';
import { openInPanel } from '../../state/panel-requests';

export function SignalMenu({ series, ...place }: MenuPlace & { series: string }) {
  const messages = useMessages();
  // A math channel has none.
  const definition = useMemo(() => new Names(messages, []).definitionOf(series), [messages, series]);
  const showDefinition = definition && {
    label: 'Show definition',
    run: () => openInPanel('definitions', { message: definition.message, signal: definition.signal.name }),
  };
  const groups = [
    [
      { label: 'Plot', run: () => plotSeries(series) },
      { label: 'Show as a tile', run: () => openInPanel('values', { series }) },
      { label: 'Add an alarm…', run: () => openInPanel('alarms', { series }) },
    ],
    [...(showDefinition ? [showDefinition] : []), { label: 'Copy name', run: () => copyText(series) }],
  ];
  return <ContextMenu label={series} groups={groups} {...place} />;
}
