import { Option, type Command } from 'commander';
import {
  PAYLOAD_FORMATS,
  type BrokerSettings,
  type PayloadFormat,
  type PublisherStatus,
} from '../../../shared/api/bridge';
import { withoutPassword } from '../../../shared/api/link-address';
import type { Bindings } from '../../../shared/catalog/binding';
import { plural } from '../../../shared/text/plural';
import { Bridge } from '../../bridge/bridge';
import { FrameSharer } from '../../bridge/frame-sharer';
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
  payload?: PayloadFormat;
  frames?: string;
  transmit?: boolean;
  defaults?: boolean;
  seconds?: number;
  bus?: Bindings;
}

/** Long enough to hear most nodes that send an ID of ours. */
const LISTEN_SECONDS = 0.25;

/** They are about values or commands, and so need definitions. */
const VALUE_OPTIONS = ['payload', 'transmit', 'bus', 'encoding'] as const;

function tellCounts({ brokers, skippedFrames }: PublisherStatus, unit: 'value' | 'frame'): void {
  for (const { name, published, dropped } of brokers.filter(({ isUnused }) => !isUnused))
    tell(`${name}: ${plural(published, unit)} published, ${dropped.toLocaleString('en-US')} dropped`);
  if (skippedFrames > 0) warn(`${plural(skippedFrames, 'frame')} came too fast to be published.`);
}

async function takeCommands(job: LiveJob, bridge: Bridge, link: number, { defaults }: Options): Promise<void> {
  const { capture } = job;
  if (defaults) await job.wait(LISTEN_SECONDS);
  if (job.isOver) return;
  capture.arm(link, job);
  bridge.allowCommands(capture, link).addEventListener('abort', () => {
    if (capture.gate.isArmed(link) || job.isOver) return;
    warn('the link is disarmed, so no more commands are sent. Start the bridge again to send them.');
    process.exitCode = 1;
  });
  if (defaults) bridge.broadcastDefaults();
}

/** Without `definitions` it only shares frames. */
async function runBridge(
  job: LiveJob,
  definitions: Definitions | undefined,
  address: string,
  options: Options,
): Promise<void> {
  const { capture } = job;
  const broker = brokerAddress({ ...options, password: process.env.PITWALL_MQTT_PASSWORD });
  const sharer = options.frames === undefined ? undefined : new FrameSharer(broker, options.frames, tellNotice);
  const bridge =
    definitions && new Bridge(broker, options.payload ?? 'protobuf', () => definitions.catalog, tellNotice);
  const publishers = [bridge, sharer].filter((publisher) => publisher !== undefined);
  try {
    if (definitions) await bridge?.setDefinitions(definitions.files);
    await job.wait(undefined, Promise.all(publishers.map((publisher) => publisher.requireAccepted())));
    sharer?.requireNoLoop([{ address: withoutPassword(address) }]);
    // Frames may arrive while the link is still opening.
    sharer?.publishFrom(capture);
    const link = await (options.transmit ? job.connectToSend(address) : capture.connect(address));
    job.warnOfUnusedBindings();
    if (definitions) {
      for (const bus of capture.busesOf(link)) requireBinding(definitions.catalog, bus);
      job.askForBindings(definitions.catalog, 'Until then, its values are not published.');
      job.warnOfContestedIds(definitions.catalog);
    }
    bridge?.publishFrom(capture);
    capture.recordNothing();
    if (bridge && options.transmit) await takeCommands(job, bridge, link, options);
    tell(`bridging ${withoutPassword(address)} to ${nameOf(broker)}`);
    if (sharer) tell(`other laptops open ${sharer.status.viewerAddress}`);
    await job.wait(options.seconds);
    await capture.flush();
  } finally {
    await Promise.all(publishers.map((publisher) => publisher.close()));
  }
  if (bridge) tellCounts(bridge.status, 'value');
  if (bridge?.status.refusedCommands) warn(`${plural(bridge.status.refusedCommands, 'command')} not sent.`);
  if (sharer) tellCounts(sharer.status, 'frame');
}

export function addBridge(program: Command): void {
  program
    .command('bridge')
    .description('publish values or raw frames to an MQTT broker, until Ctrl-C')
    .usage('[options] [DEFS] <LINK>')
    .argument('[DEFS]', `${DEFS_HELP}; without it, only --frames are published`)
    .argument('[LINK]', LINK_HELP)
    .option('--broker <URL>', 'mqtt://, or mqtts:// for TLS', 'mqtt://localhost:1883')
    .addOption(
      new Option('--payload <FORMAT>', "of values: Calypso's protobuf (the default), or json").choices(PAYLOAD_FORMATS),
    )
    .option('--frames <TOPIC>', 'share the raw frames, for laptops that open lines:mqtt://HOST/TOPIC')
    .option('--transmit', 'send the commands that arrive; this is the arming')
    .option('--defaults', 'with --transmit: start every broadcast at once, with its defaults')
    .option('--user <NAME>', 'with the password in PITWALL_MQTT_PASSWORD')
    .option('--ca <FILE>', "the certificate that vouches for the broker's")
    .option('--cert <FILE>', 'our own certificate')
    .option('--key <FILE>', 'its key')
    .addOption(secondsOption('stop after this time'))
    .addOption(busOption())
    .addOption(encodingOption())
    .action(async (first: string | undefined, second: string | undefined, options: Options, command: Command) => {
      const address = second ?? (options.frames === undefined ? undefined : first);
      const defs = second === undefined ? undefined : first;
      if (address === undefined) command.error('error: give DEFS and LINK, or LINK and --frames TOPIC');
      const needsDefs = VALUE_OPTIONS.find((name) => command.getOptionValueSource(name) === 'cli');
      if (defs === undefined && needsDefs) command.error(`error: --${needsDefs} needs DEFS before LINK`);
      if (options.defaults && !options.transmit) command.error('error: --defaults needs --transmit');
      const definitions = defs === undefined ? undefined : readDefinitions([defs], { ...options, decodes: true });
      if (definitions) checkBindings(options.bus, definitions.catalog);
      await LiveJob.run((job) => runBridge(job, definitions, address, options), {
        bindings: options.bus,
        isListener: true,
      });
    });
}
