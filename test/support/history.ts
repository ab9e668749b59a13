import { onTestFinished } from 'vitest';
import { createHistory } from '../../electron/history/history';
import { RecordingWriter } from '../../electron/recording/writer';
import { BatchBuilder } from '../../shared/can/batch';
import { Flag } from '../../shared/can/frame';
import { parseFrameToSend } from '../../shared/can/frame-text';
import { NO_ANALYSIS } from '../../shared/workspace/workspace';
import { textOf } from './catalogs';
import { RACE_CAR } from './race-car';
import { scratch } from './scratch';

export const RACE_FILES = Object.entries(RACE_CAR).map(([path, content]) => ({
  path,
  content: Buffer.from(textOf(content)),
}));

/** `timed` holds pairs of milliseconds and a frame, which is our own if it ends in ` T`. */
export function batchOf(timed) {
  const batch = new BatchBuilder();
  for (const [ms, text] of timed) {
    const { id, flags, data } = parseFrameToSend(text.replace(' T', ''));
    batch.add(1000 * ms, 0, id, flags | (text.endsWith(' T') ? Flag.Sent : 0), data);
  }
  return batch.take();
}

/** A growing recording of the race car, as the history sees it. */
export function historyOf(timed, analysis = {}, framesPerSlice = 50) {
  const path = scratch('run.pitwall');
  const [writer, history] = [new RecordingWriter(path, null), createHistory()];
  onTestFinished(() => [history, writer].forEach((part) => part.close()));
  writer.setBuses([{ name: 'can0', binding: null }]);
  function append(more) {
    for (let start = 0; start < more.length; start += framesPerSlice) {
      writer.append(batchOf(more.slice(start, start + framesPerSlice)));
      if (start + framesPerSlice <= more.length) writer.seal();
    }
  }
  append(timed);
  history.setDefinitions(RACE_FILES);
  history.open({ path, live: true, source: 'disk', bindings: new Map(), analysis: { ...NO_ANALYSIS, ...analysis } });
  function episodes(endMs) {
    for (;;) {
      const found = history.episodes({ end: 1000 * endMs });
      if (found.progress === 1) return found;
    }
  }
  return { history, append, episodes };
}
