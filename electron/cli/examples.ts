import type { Command } from 'commander';

/** For each command, what follows its name. A test runs them all. */
const EXAMPLES: Partial<Record<string, readonly string[]>> = {
  decode: ['defs/ run.log', 'run.pitwall --every 10 --signals Pack --out pack.csv'],
  encode: ['defs/ Cooling Fan=40 Pump=60'],
  check: ['defs/ --strict'],
  describe: ['defs/'],
  export: ['defs/ --to c --out firmware/generated'],
  format: ['defs/', 'defs/ --check'],
  schema: ['odyssey > odyssey.schema.json'],
  diff: ['old-defs/ defs/'],
  simulate: ['defs/ --seconds 60 > simulated.log'],
  record: ['socketcan:can0 --defs defs/ --out stint.pitwall'],
  info: ['run.pitwall'],
  convert: ['run.pitwall launch.asc --from 0:01 --to 0:05.5'],
  laps: ['run.pitwall', 'run.log --defs defs/ --json'],
  report: ['run.pitwall --out run.html'],
  send: ['socketcan:can0 123#AABB', 'socketcan:can0 --defs defs/ Cooling Fan=40 --every 100 --count 10'],
  run: ['cooling.sequence socketcan:can0 --defs defs/'],
  replay: ['run.log socketcan:can0 --id 100-1FF --to 2'],
  bridge: [
    'defs/ socketcan:can0 --broker mqtt://localhost:1883',
    'socketcan:can0 --frames car/frames --broker mqtt://localhost:1883',
  ],
  serve: ['--demo'],
  doctor: [''],
};

const linesOf = (command: Command): string[] =>
  EXAMPLES[command.name()]?.map((words) => `  pitwall ${command.name()} ${words}`.trimEnd()) ?? [];

export function addExamples(program: Command): void {
  const heading = '\nExamples:';
  program.addHelpText(
    'after',
    [heading, ...program.commands.flatMap((command) => linesOf(command).slice(0, 1))].join('\n'),
  );
  for (const command of program.commands) command.addHelpText('after', [heading, ...linesOf(command)].join('\n'));
}
