import type { IDockviewPanelProps } from 'dockview-react';
import { ArrowLeft, Bell, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Alarm } from '../../../shared/workspace/workspace';
import { Choice } from '../../components/Choice';
import { Empty } from '../../components/Empty';
import { shortName, shortNames } from '../../components/format';
import { IconButton } from '../../components/IconButton';
import { ListedNames } from '../../components/Name';
import { NumberField } from '../../components/NumberField';
import { takingSeries } from '../../components/series-drag';
import { SeriesField } from '../../components/SeriesField';
import { showPanelOnAnyTab } from '../../state/find-panel';
import { usePanelRequests } from '../../state/panel-requests';
import { MAX_STATISTICS, useKnownSeries, useReadings, useStatistics } from '../../state/series';
import { limitsText } from '../alarms/alarm-text';
import { useSettings } from '../use-settings';
import { Tile } from './Tile';
import { addAlarmFor, useAlarmsOf, withLimits } from './tile-alarms';
import { MOST_ITEMS, STYLES, VALUES_SETTINGS, type Item } from './values-settings';
import './values.css';

interface ItemFieldsProps {
  item: Item;
  alarms: readonly Alarm[];
  set: (changes: Partial<Item>) => void;
}

function ItemFields({ item, alarms, set }: ItemFieldsProps) {
  const { style = 'number', low = -Infinity, high = Infinity } = item;
  const hasOwnLimits = (item.low ?? item.high) !== undefined;
  // The fields stay while they are being emptied.
  const [hadOwnLimits, setHadOwnLimits] = useState(hasOwnLimits);
  function makeAlarm() {
    if (!addAlarmFor(item)) return;
    set({ low: undefined, high: undefined });
    setHadOwnLimits(false);
  }
  const field = (key: 'min' | 'max' | 'low' | 'high', label: string, placeholder: string) => (
    <NumberField {...{ label, placeholder }} value={item[key]} set={(value) => set({ [key]: value })} />
  );
  return (
    <>
      <input
        className="name"
        aria-label="Label"
        placeholder={shortName(item.series)}
        value={item.label ?? ''}
        onChange={(event) => set({ label: event.target.value || undefined })}
      />
      <Choice label="Style" value={style} options={STYLES} set={(chosen) => set({ style: chosen })} />
      {(alarms.length === 0 || hasOwnLimits || hadOwnLimits) && (
        <>
          {field('low', 'Low below', 'none')}
          {field('high', 'High from', 'none')}
          <button
            disabled={!hasOwnLimits || low >= high}
            title="An alarm watches these limits on every tab"
            onClick={makeAlarm}
          >
            <Bell />
            Make an alarm
          </button>
        </>
      )}
      {alarms.map((alarm) => (
        <button
          key={alarm.name}
          className="alarm"
          title="Its limits are set in the Alarms panel"
          onClick={() => showPanelOnAnyTab('alarms', 'Alarms')}
        >
          <Bell />
          <span className="clipped">
            {alarm.name}: {limitsText(alarm)}
          </span>
        </button>
      ))}
      {(style === 'bar' || style === 'gauge') && (
        <>
          {field('min', 'Scale from', 'auto')}
          {field('max', 'Scale to', 'auto')}
        </>
      )}
    </>
  );
}

export function ValuesPanel(props: IDockviewPanelProps) {
  const [settings, change] = useSettings(VALUES_SETTINGS, props);
  const items = settings.items.slice(0, MOST_ITEMS);
  const [edited, setEdited] = useState<number | 'new'>();
  const { infoOf, expand } = useKnownSeries();
  // An item has a tile for each bus that carries its message.
  const tiles = items.flatMap((item, place) => expand(item.series).map((series) => ({ item, place, series })));
  const ids = tiles.map(({ series }) => series).slice(0, MAX_STATISTICS);
  const names = shortNames(tiles.map(({ series }) => series));
  const labels = tiles.map(({ item, series }, at) =>
    item.label ? item.label + series.slice(item.series.length) : names[at]!,
  );
  const [readings, statistics] = [useReadings(ids), useStatistics(ids)];
  const alarmsOf = useAlarmsOf();
  const toggle = (which: typeof edited) => setEdited(which === edited ? undefined : which);

  function add(series: string) {
    const { shape, labels } = infoOf(series) ?? {};
    const isFlag = shape === 'bands' && (labels?.size ?? 0) <= 2;
    change({ items: [...items, { series, style: isFlag ? ('lamp' as const) : undefined }].slice(-MOST_ITEMS) });
  }
  usePanelRequests<'values'>(({ series }) => items.some((other) => other.series === series) || add(series));
  function rearrange(changed: Item[], nowEdited?: number) {
    change({ items: changed });
    setEdited(nowEdited);
  }

  // The field stays, or the next name that is typed would run shortcuts.
  function addTyped(series: string) {
    add(series);
    setEdited('new');
  }

  const adding = <SeriesField label="Add a signal" choose={addTyped} autoFocus={edited === 'new'} />;
  const item = typeof edited === 'number' && items[edited];
  return (
    <section className="panel values" aria-label="Values" {...takingSeries(add)}>
      {items.length === 0 && <Empty>Drag signals here, or type a name, to read them from afar.{adding}</Empty>}
      {edited === 'new' && items.length > 0 && <div className="options-row">{adding}</div>}
      {item && (
        <div key={edited} className="options-row" role="group" aria-label="Value options">
          <ItemFields
            item={item}
            alarms={[...new Set(expand(item.series).flatMap(alarmsOf))]}
            set={(changes) => change({ items: items.with(edited, { ...item, ...changes }) })}
          />
          <IconButton
            icon={ArrowLeft}
            label="Move forward"
            disabled={edited === 0}
            onClick={() => rearrange(items.toSpliced(edited - 1, 2, item, items[edited - 1]!), edited - 1)}
          />
          <IconButton icon={Trash2} label="Remove value" onClick={() => rearrange(items.toSpliced(edited, 1))} />
        </div>
      )}
      {items.length > 0 && (
        <div className="board">
          <ul>
            <ListedNames value={labels}>
              {tiles.map(({ item: shown, place, series }, at) => (
                <Tile
                  key={`${place} ${series}`}
                  item={withLimits({ ...shown, series, label: labels[at] }, alarmsOf(series))}
                  alarms={alarmsOf(series)}
                  reading={readings?.get(series)}
                  run={statistics?.get(series)}
                  isEdited={place === edited}
                  edit={() => toggle(place)}
                />
              ))}
            </ListedNames>
          </ul>
          <IconButton icon={Plus} label="Add a value" aria-pressed={edited === 'new'} onClick={() => toggle('new')} />
        </div>
      )}
    </section>
  );
}
