import { existsSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { VALUE_EXTENSIONS } from '../../../shared/api/logs';
import type { Handlers, Params } from '../../../shared/api/requests';
import { parseIdRanges } from '../../../shared/can/hex';
import { UserError } from '../../../shared/errors';
import { formatSize } from '../../../shared/text/size';
import type { Shown } from '../../logs/jobs';
import { findLogFiles } from '../../logs/log-files';
import { checkOutput } from '../../logs/write-log';
import type { Thread } from '../../threads/thread';
import { resolveTyped } from '../files';
import type { JobService } from '../jobs';
import type { Session } from '../session';

type Work = (
  worker: Thread<JobService>,
  job: { shown: Shown; to: string; signal: SharedArrayBuffer },
) => Promise<string[]>;

/** They resolve when the file is written, and tell of it in a notice. */
export function exportHandlers(
  parts: Pick<Session, 'definitions' | 'jobs' | 'notices' | 'runs' | 'viewer' | 'workspaces'>,
): Handlers<'exportValues' | 'exportFrames' | 'exportReport'> {
  const { definitions, jobs, notices, runs, viewer, workspaces } = parts;
  const underWay = new Set<string>();

  async function write(
    { path, replace }: Pick<Params<'exportFrames'>, 'path' | 'replace'>,
    extension: string,
    work: Work,
  ): Promise<void> {
    const { decoding, originals } = viewer;
    if (!decoding) throw new UserError('There is nothing to export. Open a log, or add a link.');
    const typed = resolveTyped(path);
    const to = extname(typed).toLowerCase() === extension ? typed : typed + extension;
    const inputs = [
      decoding.path,
      runs.path ?? '',
      ...findLogFiles(originals.filter(existsSync)).map((file) => file.path),
    ];
    checkOutput(to, inputs, replace ? undefined : 'tick "Replace the file"');
    if (underWay.has(to)) throw new UserError(`${to} is being written already.`);
    underWay.add(to);
    const shown = { ...decoding, files: definitions.current?.files ?? [] };
    const warnings = await jobs
      .run(`Writing ${basename(to)}`, (worker, signal) => work(worker, { shown, to, signal }))
      .finally(() => underWay.delete(to));
    if (!warnings) return;
    for (const warning of warnings) notices.add('warning', warning);
    notices.add('info', `Saved ${to} (${formatSize(statSync(to).size)}).`);
  }

  return {
    exportValues: ({ format, range, series, every, semicolons, ...file }) => {
      const options = { format, cut: range ?? {}, units: true, ...(format === 'csv' && { every, semicolons }) };
      return write(file, VALUE_EXTENSIONS[format], (worker, job) =>
        worker.call('exportValues', { ...job, options, series }),
      );
    },
    exportReport: (file) =>
      write(file, '.html', (worker, job) =>
        worker.call('exportReport', { ...job, tabs: workspaces.current.tabs, laps: workspaces.current.laps }),
      ),
    exportFrames: ({ format, range, buses, ids, ...file }) => {
      const cut = { ...range, buses, ids: ids?.trim() ? parseIdRanges(ids) : undefined };
      return write(file, format, (worker, job) => worker.call('exportFrames', { ...job, cut }));
    },
  };
}
