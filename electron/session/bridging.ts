import type { BrokerSettings, PayloadFormat } from '../../shared/api/bridge';
import { UserError } from '../../shared/errors';
import { Bridge } from '../bridge/bridge';
import { FrameSharer } from '../bridge/frame-sharer';
import type { Notify, Publisher } from '../bridge/publisher';
import type { Capture } from '../capture/capture';
import { brokerAddress, nameOf, type BrokerAddress } from '../links/mqtt/broker-address';
import type { DiskDefinitions } from './disk-definitions';
import { resolveTyped } from './files';
import type { Notices } from './notices';
import type { Settings } from './settings';

interface BridgingHost {
  readonly runs: { readonly capture: Capture | undefined };
  readonly definitions: DiskDefinitions;
  readonly notices: Notices;
  readonly settings: Settings;
}

/** `saved` has all but the password. */
function resolveBroker(typed: BrokerSettings): { address: BrokerAddress; saved: BrokerSettings } {
  const [ca, cert, key] = [typed.ca, typed.cert, typed.key].map((path) => path && resolveTyped(path));
  const address = brokerAddress({ ...typed, ca, cert, key });
  return { address, saved: { broker: nameOf(address), user: address.username, ca, cert, key } };
}

/** The app's bridge and its sharing of frames, which outlast runs. Both are off at every start. */
export class Bridging {
  bridge?: Bridge;
  sharer?: FrameSharer;
  private readonly notify: Notify = (severity, text, topic) => this.host.notices.add(severity, text, topic);

  constructor(private readonly host: BridgingHost) {}

  async startBridge({ payload, ...typed }: BrokerSettings & { payload?: PayloadFormat }): Promise<void> {
    const { definitions, settings } = this.host;
    const { address, saved } = resolveBroker(typed);
    if (this.bridge) throw new UserError('The bridge is on already.');
    const bridge = (this.bridge = new Bridge(address, payload ?? 'protobuf', () => definitions.catalog, this.notify));
    try {
      await this.followDefinitions();
      await bridge.requireAccepted();
    } catch (error) {
      if (this.bridge === bridge) await this.stopBridge();
      throw error;
    }
    this.follow(this.bridge);
    settings.update({ broker: { ...settings.values.broker, ...saved, payload } });
  }

  async startSharing({ topic: typedTopic, ...typed }: BrokerSettings & { topic: string }): Promise<void> {
    const { runs, settings } = this.host;
    const { address, saved } = resolveBroker(typed);
    const topic = typedTopic.trim();
    if (this.sharer) throw new UserError('Frames are being shared already.');
    const sharer = (this.sharer = new FrameSharer(address, topic, this.notify));
    try {
      sharer.requireNoLoop(runs.capture?.links ?? []);
      await sharer.requireAccepted();
    } catch (error) {
      if (this.sharer === sharer) await this.stopSharing();
      throw error;
    }
    this.follow(this.sharer);
    settings.update({ broker: { ...settings.values.broker, ...saved, topic } });
  }

  stopBridge(): Promise<void> {
    const { bridge } = this;
    this.bridge = undefined;
    return this.end(bridge);
  }

  stopSharing(): Promise<void> {
    const { sharer } = this;
    this.sharer = undefined;
    return this.end(sharer);
  }

  async close(): Promise<void> {
    await Promise.all([this.stopBridge(), this.stopSharing()]);
  }

  followRun(): void {
    this.follow(this.bridge);
    this.follow(this.sharer);
  }

  async followDefinitions(): Promise<void> {
    await this.bridge?.setDefinitions(this.host.definitions.current?.files ?? []);
  }

  private follow(publisher: Publisher | undefined): void {
    const { capture } = this.host.runs;
    if (capture) publisher?.publishFrom(capture);
  }

  private async end(publisher: Publisher | undefined): Promise<void> {
    await publisher?.close();
    for (const topic of publisher?.noticeTopics ?? []) this.host.notices.withdraw(topic);
  }
}
