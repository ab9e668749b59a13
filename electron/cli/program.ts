import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { UserError } from '../../shared/errors';
import { refuseContradictions } from './arguments';
import { addBridge } from './commands/bridge';
import { addCheck } from './commands/check';
import { addConvert } from './commands/convert';
import { addDecode } from './commands/decode';
import { addDescribe } from './commands/describe';
import { addDiff } from './commands/diff';
import { addDoctor } from './commands/doctor';
import { addEncode } from './commands/encode';
import { addExport } from './commands/export';
import { addFormat } from './commands/format';
import { addInfo } from './commands/info';
import { addLaps } from './commands/laps';
import { addRecord } from './commands/record';
import { addReplay } from './commands/replay';
import { addReport } from './commands/report';
import { addRun } from './commands/run';
import { addSchema } from './commands/schema';
import { addSend } from './commands/send';
import { addServe } from './commands/serve';
import { addSimulate } from './commands/simulate';
import { addExamples } from './examples';
import { hideProgress } from './progress';
import { handleInterruptions, tellFailure } from './terminal';

const [FAILED, WRONG_USAGE] = [1, 2];

const COMMANDS = [
  addDecode,
  addEncode,
  addCheck,
  addDescribe,
  addExport,
  addFormat,
  addSchema,
  addDiff,
  addSimulate,
  addRecord,
  addInfo,
  addConvert,
  addLaps,
  addReport,
  addSend,
  addRun,
  addReplay,
  addBridge,
  addServe,
  addDoctor,
];

const SENDING_COMMANDS = ['encode', 'send', 'run', 'replay', 'simulate', 'bridge'];

const program = new Command('pitwall')
  .description('A CAN analyzer for race teams.')
  .version(version)
  .showHelpAfterError('Add --help for how to use it.')
  .exitOverride();
for (const add of COMMANDS) add(program);
for (const command of program.commands) if (SENDING_COMMANDS.includes(command.name())) refuseContradictions(command);
addExamples(program);

handleInterruptions();
program
  .parseAsync()
  .finally(hideProgress)
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
      return;
    }
    if (error instanceof UserError) tellFailure(error.message);
    else console.error('pitwall: this is a fault in Pitwall.', error);
    process.exitCode = FAILED;
  });
