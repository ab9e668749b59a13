import { silentNodes } from '../../shared/analysis/fault-log';
import { mathSeries } from '../../shared/analysis/math-series';
import { bitSeries } from '../../shared/analysis/bit-series';
import { byPath } from '../../shared/text/path-order';
import type { Episode } from '../../shared/api/analysis';
import { addLoss, noLosses } from '../../shared/api/events';
import type { Params } from '../../shared/api/requests';
import type { SeriesInfo, Trace } from '../../shared/api/results';
import { hexId } from '../../shared/can/hex';
import { formatMean, formatValue } from '../../shared/codec/format-value';
import { lapCells, lapHeadings, noteOnEstimates } from '../../shared/laps/lap-text';
import { lanesOf } from '../../shared/plot/lanes';
import { infoOf } from '../../shared/series/series-decoder';
import { SeriesLookup } from '../../shared/series/series-id';
import { plural } from '../../shared/text/plural';
import { formatDate, formatTime } from '../../shared/text/time';
import { PLOT_SETTINGS } from '../../shared/workspace/plot-settings';
import { DEFAULT_LAP_SETTINGS, panelsIn, type LapSettings, type Tab } from '../../shared/workspace/workspace';
import { MOST_EPISODES } from '../history/alarm-log';
import type { Decoded } from '../history/decoded';
import type { Range } from '../history/select-frames';
import { markup, type Part } from './markup';
import { page, table } from './page';
import { laneFigure, PLOT_COLUMNS } from './plot-figure';
import { MOST_RANGES, survey, type Survey } from './survey';
import { idleAlarms, unknownPanels, warningsOn } from './warnings';

export interface ReportOptions {
  readonly title: string;
  readonly tabs: readonly Tab[];
  readonly laps?: LapSettings;
  readonly onProgress?: (part: number) => void;
}

const at = (time: number): string => formatTime(time, 3);
const seconds = (micros: number): string => `${(micros / 1e6).toFixed(3)} s`;

function summary({ reader }: Decoded, { from, to }: Range, { errorFrames, unknownFrames }: Survey): Part {
  const { lost, malformed, unsent } = reader.events.reduce(addLoss, noLosses());
  const rows = {
    Start: reader.epoch === null ? 'not known' : formatDate(reader.epoch + from),
    Duration: at(to - from),
    Buses: reader.buses.map(({ name }) => name).join(', '),
    Frames: `${plural(reader.rowCount, 'frame')}: ${unknownFrames.toLocaleString('en-US')} unknown, ${plural(errorFrames, 'error frame')}`,
    Losses: `${lost + reader.damagedFrames} lost, ${malformed} malformed, ${unsent} unsent${reader.damage ? `. ${reader.damage}` : ''}`,
  };
  const { notes } = reader.annotations();
  return markup`<table>${Object.entries(rows).map(([name, text]) => markup`<tr><th>${name}</th><td>${text}</td></tr>`)}</table>${notes && markup`<p>${notes}</p>`}`;
}

function episodeTable(episodes: readonly Episode[], ifEmpty: string): Part {
  const rows = episodes.map(({ name, priority, cause, from, to }) => {
    return [at(from), to === null ? 'to the end' : seconds(to - from), name, priority, cause];
  });
  const note = rows.length >= MOST_EPISODES && markup`<p>These are the last ${MOST_EPISODES}.</p>`;
  return [note, table(['Time', 'Lasted', 'Name', 'Priority', 'Cause'], rows, ifEmpty)];
}

function faults(decoded: Decoded, episodes: readonly Episode[], end: number): Part {
  const rows = decoded.faultRows(end, end, 1)!;
  const silent = silentNodes(rows);
  const note =
    silent.length > 0 && markup`<p>Silent at the end, so their faults are unknown: ${silent.join(', ')}.</p>`;
  return rows.length > 0 && [note, episodeTable(episodes, 'No node reported a latched fault.')];
}

function missingMessages({ absences }: Survey): Part {
  const rows = absences.map(({ bus, message, last, gaps, longest }) => [
    ...[bus, hexId(message.id, message.extended), message.name],
    last ? `${plural(gaps, 'gap')}; the longest ${seconds(longest.length)} from ${at(longest.from)}` : 'never seen',
  ]);
  return table(['Bus', 'ID', 'Message', 'Missing'], rows, 'No message that has a period went missing.');
}

function signalRanges({ series, options }: Decoded, { ranges }: Survey): Part {
  const signals = ranges.map(({ info, signal, count, min, max, sum }) => {
    const mean = info.shape === 'bands' ? '' : formatMean(signal, sum / count);
    return [info.id, formatValue(signal, min), formatValue(signal, max), mean, String(count), info.unit];
  });
  const channels = options.analysis.math.map(mathSeries);
  const statistics = series.statistics(channels.map(({ id }) => id));
  const math = channels.flatMap(({ id, unit }, place) => {
    const found = statistics[place];
    return found ? [[id, found.texts.min, found.texts.max, found.texts.mean, String(found.count), unit]] : [];
  });
  const rows = [...signals, ...math].sort((a, b) => byPath(a[0]!, b[0]!));
  return table(['Signal', 'Lowest', 'Highest', 'Mean', 'Samples', 'Unit'], rows, 'No frame matches a message.');
}

function wholeTraces({ series }: Decoded, params: Params<'traces'>): Trace[] {
  for (;;) {
    const traces = series.traces(params);
    if (!traces[0]?.isRough) return traces;
  }
}

function plots(decoded: Decoded, tabs: readonly Tab[], range: Range, known: readonly SeriesInfo[]): Part {
  const lookup = new SeriesLookup(known);
  const figures = tabs.flatMap(({ name, layout }) => {
    const settings = panelsIn(layout).flatMap((panel) => (panel.kind === 'plot' ? PLOT_SETTINGS.parse(panel) : []));
    const lanes = settings.flatMap(({ series, ranges, lanes: moved }) =>
      lanesOf(
        series.flatMap((id) => lookup.expand(id)),
        (id) => lookup.infoOf(id) ?? bitSeries(id),
        moved,
      ).map((lane) => {
        const traces = wholeTraces(decoded, {
          series: lane.series.map(({ id }) => id),
          ...range,
          columns: PLOT_COLUMNS,
        });
        return laneFigure({ lane, traces, range, fixed: lane.isBands ? undefined : ranges[lane.name] });
      }),
    );
    return lanes.length > 0 ? markup`<h3>${name}</h3>${lanes}` : [];
  });
  return figures.length > 0 && figures;
}

function lapTable(decoded: Decoded, settings = DEFAULT_LAP_SETTINGS): Part {
  const found = decoded.laps.table(settings);
  if (found.laps.length === 0) return false;
  const notes = [found.advice, noteOnEstimates(found)].map((note) => (note ? markup`<p>${note}</p>` : false));
  return [
    table(
      lapHeadings(found),
      found.laps.map((lap) => lapCells(lap, found)),
      '',
    ),
    notes,
  ];
}

/** The run report of a recording, as one HTML page. */
export function reportOn(
  decoded: Decoded,
  { title, tabs, laps, onProgress }: ReportOptions,
): { page: string; warnings: string[] } {
  const { reader } = decoded;
  const { analysis } = decoded.options;
  const range = { from: reader.span?.start ?? 0, to: reader.span?.end ?? 0 };
  const found = survey(decoded, onProgress);
  const episodes = decoded.episodes(range.to);
  const idle = found.ranges.length < MOST_RANGES ? idleAlarms(decoded, found, episodes.alarmCounts) : [];
  const warnings = [...reader.warnings, ...warningsOn(decoded, found), ...idle, ...unknownPanels(tabs)];
  const events = reader.events
    .slice(-MOST_EPISODES)
    .map(({ time, kind, count, text }) => [at(time), kind, count || '', text]);
  const markers = reader.annotations().markers.map(({ time, note }) => [at(time), note]);
  const checked = analysis.alarms.length - decoded.alarms.problems.length - idle.length;
  const sections = {
    Summary: summary(decoded, range, found),
    Laps: lapTable(decoded, laps),
    Alarms: episodeTable(episodes.alarms, checked > 0 ? `None latched, of ${checked} checked.` : 'None were checked.'),
    Faults: faults(decoded, episodes.faults, range.to),
    Markers: table(['Time', 'Note'], markers, 'None.'),
    Plots: plots(decoded, tabs, range, [
      ...found.ranges.map(({ info }) => infoOf(info)),
      ...analysis.math.map(mathSeries),
    ]),
    'Missing messages': missingMessages(found),
    'Recorded events': events.length > 0 && table(['Time', 'Kind', 'Frames', 'What happened'], events, ''),
    Signals: signalRanges(decoded, found),
  };
  return { page: page(title, warnings, sections), warnings };
}
