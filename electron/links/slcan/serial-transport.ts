import type { SerialPort } from 'serialport';
import { findAgain, identityOf, isUnplugged, openSerialPort, readAlways, writeNow, type PortIdentity } from './serial';
import type { Transport, TransportListener } from './transport';

const UNPLUG_POLL_MS = 500;

export class SerialTransport implements Transport {
  hurryRead?: () => void;
  identity?: Promise<PortIdentity | undefined>;
  private port?: SerialPort;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly path: string,
    private readonly baud: number,
  ) {}

  get isOpen(): boolean {
    return this.port?.isOpen ?? false;
  }

  async open({ bytes, ended }: TransportListener): Promise<void> {
    const { path } = this;
    const onEnd = (): void => ended(`${path} was unplugged.`);
    this.port = await openSerialPort(path, this.baud);
    this.hurryRead = readAlways(this.port, bytes, onEnd);
    this.identity = identityOf(path);
    this.timer = setInterval(() => isUnplugged(path) && onEnd(), UNPLUG_POLL_MS);
  }

  write(text: string): void {
    if (this.port?.isOpen) writeNow(this.port, text);
  }

  drain(): Promise<unknown> {
    return new Promise((resolve) => this.port!.drain(resolve));
  }

  async close(): Promise<void> {
    const { port } = this;
    clearInterval(this.timer);
    if (port?.isOpen) await new Promise((resolve) => port.close(resolve));
  }

  async findAgain(): Promise<string | undefined> {
    return findAgain(this.path, await this.identity);
  }
}
