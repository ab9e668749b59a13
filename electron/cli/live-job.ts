import type { Losses } from '../../shared/api/events';
import type { LinkStatus } from '../../shared/api/status';
import type { Bindings } from '../../shared/catalog/binding';
import type { Catalog } from '../../shared/catalog/model';
import { ContestedIds } from '../../shared/codec/contested-ids';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import { UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { formatSize } from '../../shared/text/size';
import { formatTime } from '../../shared/text/time';
import { Capture } from '../capture/capture';
import { askForBinding, describeUnusedBindings } from './bindings';
import { showStatus } from './progress';
import { interruption, tellNotice, warn } from './terminal';

const HINTS_EVERY_MS = 500;
/** Long enough to hear most nodes, and too short to be waited for. */
const LISTEN_SECONDS = 0.25;

interface JobOptions {
  readonly bindings?: Bindings;
  /** It waits for a lost link to come back, and tells of one that is silent. Any other job ends with its link. */
  readonly isListener?: boolean;
}

function warnOfLosses({ lost, malformed, unsent }: Losses): void {
  if (lost > 0) warn(`${plural(lost, 'frame')} lost.`);
  if (malformed > 0) warn(`${plural(malformed, 'malformed frame')}.`);
  if (unsent > 0) warn(`${plural(unsent, 'frame')} not sent.`);
}

/** A command that has links open. It ends by itself, or by a signal. */
export class LiveJob {
  readonly capture: Capture;
  /** True from the moment of a signal, so that nothing is sent after one that came while a link was opening. */
  isOver = false;
  private readonly over: Promise<void>;
  private end!: () => void;
  private diskTrouble: string | null = null;
  private generation = 0;
  private readonly hints = new Map<number, string | null>();

  private readonly bindings: Bindings | undefined;

  private constructor({ bindings, isListener }: JobOptions) {
    this.bindings = bindings;
    this.over = new Promise((resolve) => {
      this.end = () => {
        this.isOver = true;
        this.capture.gate.stopAll();
        resolve();
      };
    });
    void interruption().then(this.end);
    this.capture = new Capture(
      { notice: tellNotice, linkLost: isListener ? undefined : this.end },
      bindings,
      process.env.PITWALL_MQTT_PASSWORD,
    );
  }

  /** Closes links and recording, however `work` ends. It has failed if a link is lost at its end. */
  static async run(work: (job: LiveJob) => Promise<void>, options: JobOptions = {}): Promise<Capture> {
    const job = new LiveJob(options);
    const timer = setInterval(() => {
      job.tellHints(options.isListener);
      showStatus(job.statusLine);
    }, HINTS_EVERY_MS);
    try {
      await work(job);
      if (job.capture.links.some((link) => link.problem)) process.exitCode = 1;
    } finally {
      clearInterval(timer);
      const { links } = job.capture;
      await job.capture.close().finally(() => warnOfLosses(job.capture.losses));
      job.sumUpTelemetry(links);
    }
    if (job.capture.problem) throw new UserError(job.capture.problem);
    return job.capture;
  }

  /** A `--bus` name that the link lacks binds nothing, so frames could go out on a bus where their IDs mean something else. */
  async connectToSend(address: string): Promise<number> {
    const link = await this.capture.connect(address, undefined, { isToSend: true });
    const problem = describeUnusedBindings(this.bindings, this.capture.busesOf(link));
    if (problem) throw new UserError(`${problem} Nothing was sent.`);
    return link;
  }

  /** For a job that only listens, once its links are open. The buses of telemetry are only known at the end. */
  warnOfUnusedBindings(): void {
    if (this.capture.links.some(({ reception }) => reception)) return;
    const problem = describeUnusedBindings(this.bindings, this.capture.buses);
    if (problem) warn(problem);
  }

  /** Warns of each bus that must be bound, also of those that telemetry names later. `advice` ends the warning. */
  askForBindings(catalog: Catalog, advice: string): void {
    const { buses } = this.capture;
    let asked = 0;
    const ask = (): void => {
      for (; asked < buses.length; asked++) {
        const question = askForBinding(catalog, buses[asked]!);
        if (question) warn(`${question} ${advice}`);
      }
    };
    ask();
    this.capture.onFrames(ask);
  }

  /** For a job that decodes, once its links are open. */
  warnOfContestedIds(catalog: Catalog): void {
    const contested = new ContestedIds(new FrameDecoder(catalog, this.capture.buses), warn);
    this.capture.onFrames((batch) => contested.observe(batch));
  }

  /** For a job that only sends. Nothing if it is over before the link is armed. */
  async connectAndArm(address: string): Promise<number | undefined> {
    this.capture.recordNothing();
    const link = await this.connectToSend(address);
    await this.wait(LISTEN_SECONDS);
    if (this.isOver) return undefined;
    this.capture.arm(link, this);
    return link;
  }

  /** For a job whose sending has ended early. A sleep or a controller that went bus off has failed it; a signal has not. */
  failIfDisarmed(link: number): void {
    const { gate } = this.capture;
    if (!gate.isArmed(link))
      throw new UserError(`The link was disarmed, so sending has stopped: ${gate.lastDisarmReason}.`);
  }

  /** Waits for the job's end, but no longer than `seconds`, or than `done` takes. */
  async wait(seconds?: number, done?: Promise<unknown>): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise(
      (resolve) => (timer = seconds === undefined ? undefined : setTimeout(resolve, seconds * 1000)),
    );
    await Promise.race([this.over, timeUp, ...(done ? [done] : [])]).finally(() => clearTimeout(timer));
  }

  private sumUpTelemetry(links: readonly LinkStatus[]): void {
    const telemetry = links.filter(({ reception }) => reception);
    for (const { address } of telemetry.filter(({ reception }) => reception?.isSealed === false))
      warn(
        `${address} has no sequence numbers or checksums, so Pitwall cannot tell how many frames were lost or changed.`,
      );
    const { buses } = this.capture;
    const problem = telemetry.length > 0 && buses.length > 0 && describeUnusedBindings(this.bindings, buses);
    if (problem) warn(problem);
  }

  private get statusLine(): string {
    const { clock, links, isRecorded, progress, losses } = this.capture;
    const rate = links.reduce((sum, link) => sum + link.framesPerSecond, 0);
    const saved = isRecorded ? `, ${formatSize(progress.bytes)} recorded` : '';
    const cannotTell = links.some(({ reception }) => reception?.isSealed === false);
    const lost = cannotTell && losses.lost === 0 ? 'cannot tell losses' : `${losses.lost} lost`;
    return `${formatTime(clock.now())}  ${plural(rate, 'frame')}/s received${saved}, ${lost}. Ctrl-C stops.`;
  }

  private tellHints(mindsSilence = false): void {
    const { problem, progress } = this.capture;
    const trouble = problem ?? progress.warning;
    if (trouble !== this.diskTrouble) warn(trouble ?? 'that is over, and recording goes on.');
    this.diskTrouble = trouble;
    if (progress.generation > this.generation)
      warn('the recording was deleted or moved. It is there again, and goes on.');
    this.generation = progress.generation;
    for (const { id, hint, state } of this.capture.links) {
      if (hint && hint !== this.hints.get(id) && (mindsSilence || (state ?? 'error active') !== 'error active'))
        warn(hint);
      this.hints.set(id, hint);
    }
  }
}
