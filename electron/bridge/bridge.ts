import type { BridgeStatus, BrokerStatus } from '../../shared/api/bridge';
import type { Notice } from '../../shared/api/status';
import { buffersOf, copyOf } from '../../shared/can/batch';
import { BROADCAST_PERIOD_MS, type Catalog } from '../../shared/catalog/model';
import { outgoingFromList } from '../../shared/codec/outgoing';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { messageOf, UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { printable } from '../../shared/text/printable';
import type { Capture } from '../capture/capture';
import type { SendMode } from '../transmit/conflicts';
import type { Activity } from '../transmit/gate';
import { MAX_FRAME_AGE_MS, type Planned } from '../transmit/send-queue';
import { Thread } from '../threads/thread';
import type { createBridgeService } from './service';
import type { BrokerAddress } from '../links/mqtt/broker-address';
import { decodeCommandData } from './payloads';
import type { Command } from './service';

/** About a second of work. Past it, frames are counted and not published. */
const MOST_FRAMES_IN_FLIGHT = 50_000;

interface Commanding {
  readonly capture: Capture;
  readonly linkId: number;
  readonly activity: Activity;
  readonly since: bigint;
}

/** Publishes a run's frames and, while it is allowed to, turns commands into frames. It lives on the main thread. */
export class Bridge {
  /** Resolves when the first attempt to reach the broker has succeeded or failed. */
  readonly firstAttempt: Promise<BrokerStatus | undefined>;
  private readonly worker: Thread<ReturnType<typeof createBridgeService>>;
  private brokers: readonly BrokerStatus[] = [];
  private commanding?: Commanding;
  private stopListening?: () => void;
  private isClosed = false;
  private framesInFlight = 0;
  private skippedFrames = 0;
  private refusedCommands = 0;

  constructor(
    address: BrokerAddress,
    private readonly catalog: () => Catalog,
    private readonly notice: (severity: Notice['severity'], text: string, topic: string) => void,
  ) {
    this.worker = new Thread('bridge', (reason) => {
      this.stopCommands();
      notice('error', reason, 'bridge');
    });
    const started = this.worker.call('start', address);
    this.firstAttempt = new Promise((resolve, reject) => void started.then(() => this.follow(resolve), reject));
  }

  get status(): BridgeStatus {
    const { brokers, skippedFrames, refusedCommands } = this;
    return { brokers, skippedFrames, refusedCommands, commandLink: this.allowed?.linkId ?? null };
  }

  private get allowed(): Commanding | undefined {
    return this.commanding?.activity.signal.aborted ? undefined : this.commanding;
  }

  setDefinitions(files: readonly DefinitionFile[]): Promise<void> {
    return this.worker.call('setDefinitions', files);
  }

  publishFrom(capture: Capture): void {
    this.stopListening?.();
    this.stopListening = capture.onFrames((batch) => {
      const { count } = batch;
      if (this.framesInFlight > MOST_FRAMES_IN_FLIGHT) return void (this.skippedFrames += count);
      this.framesInFlight += count;
      const copy = copyOf(batch);
      void this.worker
        .call('publish', { batch: copy, buses: capture.buses, epoch: capture.clock.epoch }, buffersOf(copy))
        .catch(() => (this.skippedFrames += count))
        .finally(() => (this.framesInFlight -= count));
    });
  }

  /** Until Stop all, or until the link is disarmed. Returns the signal of that. */
  allowCommands(capture: Capture, linkId: number): AbortSignal {
    this.stopCommands();
    const activity = capture.gate.begin(capture.destination(linkId), { title: 'Commands from MQTT' });
    this.commanding = { capture, linkId, activity, since: process.hrtime.bigint() };
    return activity.signal;
  }

  /** As Calypso does when it starts. All or none. */
  broadcastDefaults(): void {
    const allowed = this.allowed!;
    const keys = this.catalog().messages.flatMap(({ command }) => (command?.mode === 'broadcast' ? command.key : []));
    const frames = keys.map((key) => this.plan(allowed, key, []));
    this.review(allowed, frames, 'repeat');
    for (const planned of frames) this.broadcast(allowed, planned);
  }

  async close(): Promise<void> {
    this.stopCommands();
    this.stopListening?.();
    this.brokers = await this.worker.call('close').catch(() => this.brokers);
    this.isClosed = true;
    await this.worker.terminate();
  }

  private stopCommands(): void {
    this.commanding?.activity.end();
  }

  private async follow(onAttempt: (broker?: BrokerStatus) => void): Promise<void> {
    for (let news; (news = await this.worker.call('news').catch(() => undefined)) && !this.isClosed;) {
      for (const broker of news.brokers) this.tellOfChange(broker);
      const [main] = (this.brokers = news.brokers);
      if (main?.isConnected || main?.problem) onAttempt(main);
      for (const command of news.commands)
        this.obey(command).catch((error: unknown) =>
          this.refuse(`The command "${printable(command.key.slice(0, 80))}" was not sent: ${messageOf(error)}`),
        );
      if (news.overflow > 0)
        this.refuse(`${plural(news.overflow, 'command')} came too fast to be sent.`, news.overflow);
    }
    onAttempt();
  }

  private tellOfChange({ name, isConnected, problem, isUnused }: BrokerStatus): void {
    const before = this.brokers.find((broker) => broker.name === name);
    if (isUnused && !before?.isUnused)
      this.notice(
        'info',
        `No broker answers at ${name}, which the definitions name under "clients". That is usual: the newest Calypso has dropped its second port.`,
        name,
      );
    if (problem && !isUnused && (!before?.problem || before.isUnused))
      this.notice(
        'warning',
        `Cannot reach ${name}: ${problem.replace(/[^.?]$/, '$&.')} Values are dropped until it answers.`,
        name,
      );
    if (isConnected && before?.problem) this.notice('info', `${name} is connected.`, name);
  }

  private refuse(text: string, count = 1): void {
    this.refusedCommands += count;
    this.notice('warning', text, 'command');
  }

  private async obey({ key, payload, isRetained, receivedAt }: Command): Promise<void> {
    const { allowed } = this;
    if (isRetained) throw new UserError('it is retained, so it may be old. Publish it without that flag.');
    if (!allowed || receivedAt < allowed.since) throw new UserError('commands are not allowed now.');
    if (Number(process.hrtime.bigint() - receivedAt) / 1e6 > MAX_FRAME_AGE_MS)
      throw new UserError(`Pitwall was too busy to send it within ${MAX_FRAME_AGE_MS} ms.`);
    const planned = this.plan(allowed, key, decodeCommandData(payload));
    if (planned.warning) this.notice('warning', `The command "${key}": ${planned.warning}`, 'values');
    const isOneshot = planned.message!.command!.mode === 'oneshot';
    this.review(allowed, [planned], isOneshot ? 'once' : 'repeat');
    if (isOneshot) await allowed.activity.send(planned);
    else this.broadcast(allowed, planned);
  }

  private plan({ capture, linkId }: Commanding, key: string, values: readonly number[]): Planned {
    const [message, twin] = this.catalog().messages.filter(({ command }) => command?.key === key);
    if (!message || twin) throw new UserError(`${twin ? 'two messages have' : 'no message has'} that key.`);
    return capture.plan(linkId, this.catalog(), outgoingFromList(message, values));
  }

  /** Nobody is there to ask, so a command that is not refused goes out with the warning. */
  private review({ activity }: Commanding, frames: readonly Planned[], mode: SendMode): void {
    const warning = activity.review(frames, mode);
    if (warning) this.notice('warning', warning, 'conflict');
  }

  private broadcast({ activity }: Commanding, planned: Planned): void {
    const onFailure = (text: string): void => this.notice('warning', text, 'unsent');
    activity.repeat(planned, { periodMs: BROADCAST_PERIOD_MS, keepsPhase: true, onFailure });
  }
}
