export interface TransportListener {
  /** The bytes must be used at once. */
  bytes(this: void, bytes: Buffer): void;
  /** `reason` is a sentence for the user. */
  ended(this: void, reason: string): void;
}

/** The way of the bytes to an adapter and back: a serial port, or a TCP connection. It is opened once. */
export interface Transport {
  readonly isOpen: boolean;
  /** Resolves, some time after `open`, when it knows what `findAgain` needs. */
  readonly identity?: Promise<unknown>;
  open(listener: TransportListener): Promise<void>;
  /** Does nothing unless it is open. */
  write(text: string): void;
  /** Makes the next read happen as soon as there are bytes, for when an answer is expected. */
  hurryRead?(): void;
  /** Resolves when all that was written has left. */
  drain?(): Promise<unknown>;
  close(): Promise<void>;
  /** After it has ended: the path of the same adapter, if that may be back. */
  findAgain(): Promise<string | undefined>;
}
