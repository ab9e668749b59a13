import type { BridgeStatus, PayloadFormat } from '../../shared/api/bridge';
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
import type { BrokerAddress } from '../links/mqtt/broker-address';
import { decodeCommandData } from './payloads';
import { Publisher, type Notify } from './publisher';
import type { Command, News } from './service';

interface Commanding {
  readonly capture: Capture;
  readonly linkId: number;
  readonly activity: Activity;
  readonly since: bigint;
}

/** Publishes a run's values and, while it is allowed to, turns commands into frames. It lives on the main thread. */
export class Bridge extends Publisher {
  private commanding?: Commanding;
  private refusedCommands = 0;

  constructor(
    address: BrokerAddress,
    payload: PayloadFormat,
    private readonly catalog: () => Catalog,
    notice: Notify,
  ) {
    super(address, { payload }, notice);
  }

  override get status(): BridgeStatus {
    return { ...super.status, refusedCommands: this.refusedCommands, commandLink: this.allowed?.linkId ?? null };
  }

  private get allowed(): Commanding | undefined {
    return this.commanding?.activity.signal.aborted ? undefined : this.commanding;
  }

  setDefinitions(files: readonly DefinitionFile[]): Promise<void> {
    return this.worker.call('setDefinitions', files);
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

  override close(): Promise<void> {
    this.stopCommands();
    return super.close();
  }

  protected override onWorkerDied(): void {
    this.stopCommands();
  }

  protected onNews({ commands, overflow }: News): void {
    for (const command of commands)
      this.obey(command).catch((error: unknown) =>
        this.refuse(`The command "${printable(command.key.slice(0, 80))}" was not sent: ${messageOf(error)}`),
      );
    if (overflow > 0) this.refuse(`${plural(overflow, 'command')} came too fast to be sent.`, overflow);
  }

  private stopCommands(): void {
    this.commanding?.activity.end();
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
