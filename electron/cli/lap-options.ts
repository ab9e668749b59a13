import { InvalidArgumentError, Option } from 'commander';
import type { LapTable } from '../../shared/api/laps';
import { UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { LINE } from '../../shared/workspace/lap-schema';
import { DEFAULT_LAP_SETTINGS, type Line } from '../../shared/workspace/workspace';
import type { Cut } from '../logs/cut';
import { warn } from './terminal';
import { withWholeRun, type RunOptions } from './whole-run';

export interface LineOptions {
  line?: Line;
  finish?: Line;
}

export function parseLine(text: string): Line {
  const parts = text.split(',').map((part) => (/^\s*[+-]?\d+(?:\.\d*)?\s*$/.test(part) ? Number(part) : NaN));
  if (parts.length !== 4 || parts.some(Number.isNaN))
    throw new InvalidArgumentError(
      'It must be the two ends of the line in degrees, such as 49.3301,8.5700,49.3299,8.5700.',
    );
  const { data, error } = LINE.safeParse(parts);
  if (!data) throw new InvalidArgumentError(`It is no line on a track: ${error.issues[0]!.message}.`);
  return data;
}

/** The laps of logs, and the Unix time at which their clock starts. It fails if the signals for laps are missing. */
export function readLaps(
  logs: string[],
  options: RunOptions & LineOptions,
): Promise<{ table: LapTable; epoch: number | null }> {
  const { line, finish } = options;
  return withWholeRun(logs, options, (decoded, { laps = DEFAULT_LAP_SETTINGS }) => {
    const table = decoded.laps.table(line ? { ...laps, source: 'gps', start: line, finish } : laps);
    decoded.reader.warnings.forEach(warn);
    const { damage, damagedFrames, epoch } = decoded.reader;
    if (damage ?? damagedFrames > 0)
      warn(damage ?? `${plural(damagedFrames, 'frame')} of the recording cannot be read.`);
    if (table.lacksSignals && decoded.decoder.frames.messages.length === 0)
      throw new UserError(
        `${logs.join(', ')} holds no definitions, so it has no signals to find laps in. Name them with --defs or --workspace.`,
      );
    if (table.lacksSignals) throw new UserError(table.advice!);
    if (line && table.start !== line)
      throw new UserError(
        'The car never comes near the line of --line. Give the latitude of each end before its longitude.',
      );
    return { table, epoch };
  });
}

export function lapOption(): Option {
  return new Option('--lap <N>', 'only this lap, as pitwall laps numbers them')
    .conflicts(['from', 'to'])
    .argParser((text) => {
      if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be the number of a lap, from 1 on.');
      return Number(text);
    });
}

/** The range of the lap that `--lap` names, if it is given. */
export async function cutToLap(
  logs: string[],
  options: RunOptions & { lap?: number },
): Promise<Pick<Cut, 'from' | 'to'>> {
  if (options.lap === undefined) return {};
  if (logs.includes('-'))
    throw new UserError('--lap reads the log twice, so it cannot read standard input. Save the log first.');
  const { table, epoch } = await readLaps(logs, options);
  const laps = table.laps.filter(({ isComplete }) => isComplete);
  const lap = laps.find(({ number }) => number === options.lap);
  if (!lap)
    throw new UserError(
      `There is no lap ${options.lap}. ${table.advice ?? `The log has ${plural(laps.length, 'complete lap')}.`}`,
    );
  return { from: (epoch ?? 0) + lap.start, to: (epoch ?? 0) + lap.end };
}
