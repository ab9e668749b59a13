import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseIdRanges, type IdRange } from '../../shared/can/hex';
import { messageOf } from '../../shared/errors';
import type { Cut } from '../logs/cut';
import type { ReadOptions } from '../logs/log-format';
import { showProgress } from './progress';

export const LOG_HELP = 'a recording, a log or a folder of them; - for standard input. Several are merged by time.';

export const timesOption = (): Option =>
  new Option('--times <kind>', "what the small times of candump's screen output count from").choices([
    'elapsed',
    'delta',
  ] satisfies ReadOptions['times'][]);

export function readingOf({ times }: ReadOptions): ReadOptions {
  return { times, onProgress: showProgress };
}

export interface CutOptions {
  from?: number;
  to?: number;
  id?: IdRange[];
}

/** Gives microseconds. */
function parseTime(text: string): number {
  if (!/^(?:\d+:){0,2}\d+(?:\.\d+)?$/.test(text))
    throw new InvalidArgumentError('It must be seconds, such as 90.5, or 1:30.5.');
  return Math.round(text.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0) * 1e6);
}

function parseIds(text: string, earlier: IdRange[] = []): IdRange[] {
  try {
    return [...earlier, ...parseIdRanges(text)];
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function parseList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((word) => word.trim())];
}

export function withCutOptions(command: Command): Command {
  return command
    .option('--from <TIME>', "leave out earlier frames: seconds since the log's start, or a Unix time", parseTime)
    .option('--to <TIME>', 'leave out later frames', parseTime)
    .option('--id <ID,...>', 'only these hex IDs, and ranges such as 100-1FF', parseIds);
}

export function cutOf({ from, to, id }: CutOptions): Cut {
  return { from, to, ids: id };
}
