import type { BrokerSettings } from '../../shared/api/bridge';
import { UserError } from '../../shared/errors';
import { Bridge } from '../bridge/bridge';
import { brokerAddress, nameOf } from '../links/mqtt/broker-address';
import type { Capture } from '../capture/capture';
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

/** The app's bridge, which outlasts runs. It is off at every start. */
export class Bridging {
  bridge?: Bridge;

  constructor(private readonly host: BridgingHost) {}

  async switchOn(typed: BrokerSettings): Promise<void> {
    const { definitions, notices, settings } = this.host;
    const [ca, cert, key] = [typed.ca, typed.cert, typed.key].map((path) => path && resolveTyped(path));
    const address = brokerAddress({ ...typed, ca, cert, key });
    if (this.bridge) throw new UserError('The bridge is on already.');
    const bridge = (this.bridge = new Bridge(
      address,
      () => definitions.catalog,
      (severity, text, topic) => notices.add(severity, text, topic),
    ));
    try {
      await this.followDefinitions();
      const first = await bridge.firstAttempt;
      if (first?.isRefused) throw new UserError(`Cannot use ${first.name}: ${first.problem}.`);
    } catch (error) {
      if (this.bridge === bridge) await this.switchOff();
      throw error;
    }
    this.followRun();
    // All but the password.
    settings.update({ broker: { broker: nameOf(address), user: address.username, ca, cert, key } });
  }

  async switchOff(): Promise<void> {
    const { bridge } = this;
    this.bridge = undefined;
    await bridge?.close();
    for (const { name } of bridge?.status.brokers ?? []) this.host.notices.withdraw(name);
  }

  followRun(): void {
    const { capture } = this.host.runs;
    if (capture) this.bridge?.publishFrom(capture);
  }

  async followDefinitions(): Promise<void> {
    await this.bridge?.setDefinitions(this.host.definitions.current?.files ?? []);
  }
}
