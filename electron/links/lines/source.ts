import type { FrameSink } from '../link';

interface SourceListener extends Pick<FrameSink, 'now' | 'warn' | 'trouble'> {
  /** It must use them at once. */
  bytes(this: void, bytes: Buffer): void;
  /** The connection has ended by itself, and must still be closed. */
  lost(reason: string): void;
}

/** Where lines come from. It has no way to write. */
export interface Source {
  /** As in "Telemetry from …". It holds no password. */
  readonly name: string;
  /** What to check if nothing arrives. It completes "Check …". */
  readonly checklist: string;
  /** Whether bytes come as datagrams or MQTT messages, which may overtake each other. */
  readonly hasMessages: boolean;
  /** May be called again after each close. Resolves to the function that closes this connection. */
  open(listener: SourceListener): Promise<() => Promise<void>>;
}

/** For an address that is typed: a dead host must not hold up the dialog, or Disconnect, for long. */
export const CONNECT_TIMEOUT_MS = 4000;
