import type { SharingStatus } from '../../shared/api/bridge';
import { UserError } from '../../shared/errors';
import type { Capture } from '../capture/capture';
import { nameOf, type BrokerAddress } from '../links/mqtt/broker-address';
import { COMMAND_PREFIX } from './payloads';
import { Publisher, type Notify } from './publisher';
import type { News } from './service';

const MAX_TOPIC_LENGTH = 200;
/** Nothing that a broker forbids, or that a link's address or a shell would take for something else. */
const TOPIC = /^[\w.-]+(?:\/[\w.-]+)*$/;

function checkTopic(topic: string): string {
  if (!TOPIC.test(topic) || topic.length > MAX_TOPIC_LENGTH)
    throw new UserError(
      `The topic for frames must look like car/frames: up to ${MAX_TOPIC_LENGTH} letters, digits, _, - and dots, with / between its levels.`,
    );
  if (`${topic}/`.startsWith(COMMAND_PREFIX))
    throw new UserError(
      `Topics under ${COMMAND_PREFIX} are for commands. Share the frames on another, such as car/frames.`,
    );
  return topic;
}

/** Whether a link's address subscribes to the topic. The host says nothing, since one broker has many names. */
function readsTopic(linkAddress: string, topic: string): boolean {
  return /^lines:mqtts?:\/\/[^/]*\/([^?]*)/.exec(linkAddress)?.[1] === topic;
}

/** Publishes a run's raw frames for other laptops. Nothing that arrives from the broker can become a frame. */
export class FrameSharer extends Publisher {
  private readonly viewerAddress: string;
  private loopProblem: string | null = null;

  constructor(
    address: BrokerAddress,
    private readonly topic: string,
    notice: Notify,
  ) {
    super(address, { framesTopic: checkTopic(topic) }, notice);
    const user = address.username ? `${encodeURIComponent(address.username)}@` : '';
    this.viewerAddress = `lines:${nameOf(address).replace('//', `//${user}`)}/${topic}`;
  }

  override get status(): SharingStatus {
    return { ...super.status, viewerAddress: this.viewerAddress, problem: this.loopProblem };
  }

  /** Throws if a link reads the shared topic, since each frame would then go round for ever. */
  requireNoLoop(links: readonly { address: string }[]): void {
    const problem = this.findLoop(links);
    if (problem) throw new UserError(problem);
  }

  protected override isPaused(capture: Capture): boolean {
    const problem = this.findLoop(capture.links);
    if (problem && !this.loopProblem) this.notice('warning', problem, 'sharing');
    this.loopProblem = problem;
    return problem !== null;
  }

  protected onNews({ hasFoundOtherSender }: News): void {
    if (!hasFoundOtherSender) return;
    const text = `Another program also publishes on ${this.topic}, so viewers get both mixed. Give each its own topic.`;
    this.notice('warning', text, 'sharing');
  }

  private findLoop(links: readonly { address: string }[]): string | null {
    return links.some(({ address }) => readsTopic(address, this.topic))
      ? `Nothing is shared on ${this.topic} while a link reads that topic, since each frame would come back for ever. Share on another topic, or close the link.`
      : null;
  }
}
