/** As the user gives them. `ca`, `cert` and `key` are paths of PEM files. */
export interface BrokerSettings {
  readonly broker: string;
  readonly user?: string;
  readonly password?: string;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

export const PAYLOAD_FORMATS = ['protobuf', 'json'] as const;
export type PayloadFormat = (typeof PAYLOAD_FORMATS)[number];

/** All that the window's MQTT form holds. `topic` is for shared frames. */
export interface MqttSettings extends BrokerSettings {
  readonly payload?: PayloadFormat;
  readonly topic?: string;
}

export interface BrokerStatus {
  /** Its address, without credentials. */
  readonly name: string;
  readonly isConnected: boolean;
  /** Null while it is connected, and during the first attempt. */
  readonly problem: string | null;
  /** The problem is one of credentials or certificates, which waiting will not cure. */
  readonly isRefused: boolean;
  /** It is one of the definitions' other ports, and no broker has ever answered there. Its values are not counted. */
  readonly isUnused: boolean;
  /** Values or frames that were handed to it, and that it was away or too slow for. */
  readonly published: number;
  readonly dropped: number;
}

export interface PublisherStatus {
  /** The one that was asked for comes first, and then the definitions' other ports. */
  readonly brokers: readonly BrokerStatus[];
  /** They came faster than they could be prepared for publishing, or while sharing had a `problem`. */
  readonly skippedFrames: number;
}

export interface SharingStatus extends PublisherStatus {
  /** The link that other laptops open. */
  readonly viewerAddress: string;
  /** Why nothing is shared, apart from the broker's problems. */
  readonly problem: string | null;
}

export interface BridgeStatus extends PublisherStatus {
  readonly refusedCommands: number;
  /** The link on which commands are sent. */
  readonly commandLink: number | null;
}
