import type { Channel, Signal } from '../catalog/model';

/** For dialects that know only signals: a channel for each, under `bus/message` in the tree. */
export function channelOf(folder: string, { name, unit }: Signal, index: number, summary?: string): Channel {
  return { name: [name], path: [`${folder}/${name}`], unit, signals: [index], summary: summary || undefined };
}
