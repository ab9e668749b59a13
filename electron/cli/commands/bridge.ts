import type { Command } from 'commander';
import type { BridgeStatus, BrokerSettings } from '../../../shared/api/bridge';
import type { Bindings } from '../../../shared/catalog/binding';
import { UserError } from '../../../shared/errors';
import { plural } from '../../../shared/text/plural';
import { Bridge } from '../../bridge/bridge';
import { brokerAddress, nameOf } from '../../links/mqtt/broker-address';
import type { Definitions } from '../../definitions/load';
import {
  DEFS_HELP,
  encodingOption,
  LINK_HELP,
  readDefinitions,
  secondsOption,
  type EncodingOption,
} from '../arguments';
import { busOption, checkBindings, requireBinding } from '../bindings';
import { LiveJob } from '../live-job';
import { tell, tellNotice, warn } from '../terminal';

interface Options extends BrokerSettings, EncodingOption {
  transmit?: boolean;
  defaults?: boolean;
  seconds?: number;
  bus?: Bindings;
}

/** Long enough to hear most nodes that send an ID of ours. */
const LISTEN_SECONDS = 0.25;

function tellCounts({ brokers, skippedFrames, refusedCommands }: BridgeStatus): void {
  for (const { name, published, dropped } of brokers.filter(({ isUnused }) => !isUnused))
    tell(`${name}: ${plural(published, 'value')} published, ${dropped.toLocaleString('en-US')} dropped`);
  if (skippedFrames > 0) warn(`${plural(skippedFrames, 'frame')} came too fast to be published.`);
  if (refusedCommands > 0) warn(`${plural(refusedCommands, 'command')} not sent.`);
}

async function runBridge(
  job: LiveJob,
  { catalog, files }: Definitions,
  address: string,
  options: Options,
): Promise<void> {
  const { capture } = job;
  const broker = brokerAddress({ ...options, password: process.env.PITWALL_MQTT_PASSWORD });
  const bridge = new Bridge(broker, () => catalog, tellNotice);
  try {
    await bridge.setDefinitions(files);
    await job.wait(undefined, bridge.firstAttempt);
    const [first] = bridge.status.brokers;
    if (first?.isRefused) throw new UserError(`Cannot use ${first.name}: ${first.problem}.`);
    const link = await (options.transmit ? job.connectToSend(address) : capture.connect(address));
    job.warnOfUnusedBindings();
    for (const bus of capture.busesOf(link)) requireBinding(catalog, bus);
    job.warnOfContestedIds(catalog);
    bridge.publishFrom(capture);
    capture.recordNothing();
    if (options.defaults) await job.wait(LISTEN_SECONDS);
    if (options.transmit && !job.isOver) {
      capture.arm(link, job);
      bridge.allowCommands(capture, link).addEventListener('abort', () => {
        if (capture.gate.isArmed(link) || job.isOver) return;
        warn('the link is disarmed, so no more commands are sent. Start the bridge again to send them.');
        process.exitCode = 1;
      });
      if (options.defaults) bridge.broadcastDefaults();
    }
    tell(`bridging ${address} to ${nameOf(broker)}`);
    await job.wait(options.seconds);
    await capture.flush();
  } finally {
    await bridge.close();
  }
  tellCounts(bridge.status);
}

export function addBridge(program: Command): void {
  program
    .command('bridge')
    .description('publish values to an MQTT broker as Calypso does, until Ctrl-C')
    .argument('<DEFS>', DEFS_HELP)
    .argument('<LINK>', LINK_HELP)
    .option('--broker <URL>', 'mqtt://, or mqtts:// for TLS', 'mqtt://localhost:1883')
    .option('--transmit', 'send the commands that arrive; this is the arming')
    .option('--defaults', 'with --transmit: start every broadcast at once, with its defaults')
    .option('--user <NAME>', 'with the password in PITWALL_MQTT_PASSWORD')
    .option('--ca <FILE>', "the certificate that vouches for the broker's")
    .option('--cert <FILE>', 'our own certificate')
    .option('--key <FILE>', 'its key')
    .addOption(secondsOption('stop after this time'))
    .addOption(busOption())
    .addOption(encodingOption())
    .action(async (defs: string, address: string, options: Options, command: Command) => {
      if (options.defaults && !options.transmit) command.error('error: --defaults needs --transmit');
      const definitions = readDefinitions([defs], { ...options, decodes: true });
      checkBindings(options.bus, definitions.catalog);
      await LiveJob.run((job) => runBridge(job, definitions, address, options), {
        bindings: options.bus,
        isListener: true,
      });
    });
}
