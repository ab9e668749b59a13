import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { withDecodedFile } from '../history/decoded-file';
import { definitionsOf, type Job, type Shown } from '../logs/jobs';
import { writeWhole } from '../logs/write-log';
import { EXTENSION } from '../recording/format';
import { JobSignal } from '../threads/job-signal';
import { reportOn, type ReportOptions } from './report';

/** Writes the report on the recording that the window shows. Returns the warnings. */
export async function exportReport({
  shown,
  tabs,
  laps,
  to,
  signal,
}: Job & Pick<ReportOptions, 'tabs' | 'laps'> & { shown: Shown }) {
  const options = { title: basename(shown.path, EXTENSION), tabs, laps, onProgress: new JobSignal(signal).report };
  const { page, warnings } = withDecodedFile(
    shown.path,
    (sets) => definitionsOf(shown, sets),
    shown,
    (decoded) => reportOn(decoded, options),
  );
  await writeWhole(to, (temporary) => writeFile(temporary, page));
  return warnings;
}
