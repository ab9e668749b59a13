import { formatFrame } from '../../shared/can/frame-text';
import type { Frame } from '../../shared/can/frame';
import { disputedSignal, idOfKey, type Claim } from '../../shared/codec/outgoing';

/** One of our own senders, whose frames and some that are planned would undo each other. */
export interface Overlap {
  readonly planned: Claim;
  /** The activity that sends. None for the window's repeat. */
  readonly sender?: string;
  readonly repeat?: Claim & { readonly title: string; readonly frame: Frame };
}

export function describeOverlap({ planned, sender, repeat }: Overlap): string {
  if (!repeat) return `${sender} sends ${idOfKey(planned.key)} too, so each would undo the other. Stop it first.`;
  const signal = disputedSignal(repeat, planned);
  const how = `${sender ? ` by ${sender}` : ''}${signal ? `, with another value of ${signal}` : ''}`;
  return `${formatFrame(repeat.frame)} is being repeated${how}, and would undo this. Stop it first.`;
}
