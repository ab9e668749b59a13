import type { BrokerStatus, PublisherStatus } from '../../shared/api/bridge';
import type { Notice } from '../../shared/api/status';
import { buffersOf, copyOf, type FrameBatch } from '../../shared/can/batch';
import { UserError } from '../../shared/errors';
import type { Capture } from '../capture/capture';
import type { BrokerAddress } from '../links/mqtt/broker-address';
import { Thread } from '../threads/thread';
import type { createBridgeService, News, Output } from './service';

/** About a second of work. Past it, frames are counted and not published. */
const MAX_FRAMES_IN_FLIGHT = 50_000;

export type Notify = (severity: Notice['severity'], text: string, topic: string) => void;

/** Hands a run's frames to a worker that publishes them, and never waits for it. It lives on the main thread. */
export abstract class Publisher {
  /** Resolves when the first attempt to reach the broker has succeeded or failed. */
  private readonly firstAttempt: Promise<BrokerStatus | undefined>;
  protected readonly worker: Thread<ReturnType<typeof createBridgeService>>;
  private readonly subject: 'Frames' | 'Values';
  private brokers: readonly BrokerStatus[] = [];
  private stopListening?: () => void;
  private isClosed = false;
  private framesInFlight = 0;
  private skippedFrames = 0;
  /** Counts every frame so far, also those that were skipped, and those that the links have lost. */
  private nextSequence = 0;

  constructor(
    address: BrokerAddress,
    output: Output,
    protected readonly notice: Notify,
  ) {
    this.subject = 'framesTopic' in output ? 'Frames' : 'Values';
    this.worker = new Thread('bridge', (reason) => {
      this.onWorkerDied?.();
      this.brokers = this.brokers.map((broker) => ({ ...broker, isConnected: false, problem: reason }));
      notice('error', reason, 'bridge');
    });
    const started = this.worker.call('start', { address, output });
    this.firstAttempt = new Promise((resolve, reject) => void started.then(() => this.follow(resolve), reject));
    // Nobody waits for it if the start is given up.
    this.firstAttempt.catch(() => {});
  }

  get status(): PublisherStatus {
    return { brokers: this.brokers, skippedFrames: this.skippedFrames };
  }

  /** The topics of its notices about brokers. */
  get noticeTopics(): string[] {
    return this.brokers.map(({ name }) => this.noticeTopicOf(name));
  }

  /** Waits for the first attempt. A broker that is away may come later, but a refusal would not change. */
  async requireAccepted(): Promise<void> {
    const first = await this.firstAttempt;
    if (first?.isRefused) throw new UserError(`Cannot use ${first.name}: ${first.problem}.`);
  }

  publishFrom(capture: Capture): void {
    this.stopListening?.();
    let lostBefore = capture.framesLostByLinks;
    this.stopListening = capture.onFrames((batch) => {
      this.nextSequence += capture.framesLostByLinks - lostBefore;
      lostBefore = capture.framesLostByLinks;
      if (this.framesInFlight > MAX_FRAMES_IN_FLIGHT || this.isPaused?.(capture)) this.skippedFrames += batch.count;
      else this.handOver(batch, capture);
      this.nextSequence += batch.count;
    });
  }

  async close(): Promise<void> {
    this.stopListening?.();
    this.brokers = await this.worker.call('close').catch(() => this.brokers);
    this.isClosed = true;
    await this.worker.terminate();
  }

  protected abstract onNews(news: News): void;
  protected onWorkerDied?(): void;
  protected isPaused?(capture: Capture): boolean;

  private handOver(view: FrameBatch, { buses, clock }: Capture): void {
    const batch = copyOf(view);
    const { count } = batch;
    this.framesInFlight += count;
    void this.worker
      .call('publish', { batch, buses, epoch: clock.epoch, firstSequence: this.nextSequence }, buffersOf(batch))
      .catch(() => (this.skippedFrames += count))
      .finally(() => (this.framesInFlight -= count));
  }

  private async follow(onAttempt: (broker?: BrokerStatus) => void): Promise<void> {
    for (let news; (news = await this.worker.call('news').catch(() => undefined)) && !this.isClosed;) {
      for (const broker of news.brokers) this.tellOfChange(broker);
      const [main] = (this.brokers = news.brokers);
      if (main?.isConnected || main?.problem) onAttempt(main);
      this.onNews(news);
    }
    onAttempt();
  }

  private noticeTopicOf(brokerName: string): string {
    return `${this.subject} to ${brokerName}`;
  }

  private tellOfChange({ name, isConnected, problem, isUnused }: BrokerStatus): void {
    const before = this.brokers.find((broker) => broker.name === name);
    const topic = this.noticeTopicOf(name);
    if (isUnused && !before?.isUnused)
      this.notice(
        'info',
        `No broker answers at ${name}, which the definitions name under "clients". That is usual: the newest Calypso has dropped its second port.`,
        topic,
      );
    if (problem && !isUnused && (!before?.problem || before.isUnused))
      this.notice(
        'warning',
        `Cannot reach ${name}: ${problem.replace(/[^.?]$/, '$&.')} ${this.subject} are dropped until it answers.`,
        topic,
      );
    if (isConnected && before?.problem) this.notice('info', `${name} is connected.`, topic);
  }
}
