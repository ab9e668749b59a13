import type { CSSProperties } from 'react';
import { isDecoded, type Message, type Signal } from '../../../shared/catalog/model';
import { canCoincide } from '../../../shared/codec/multiplexing';

const COLOURS = 7;

/** What the bit map and the table of signals share. */
export interface SignalViewProps {
  message: Message;
  /** By signal name, of those in the latest frame. */
  values: ReadonlyMap<string, string>;
  picked: string | undefined;
  pick: (signal: string) => void;
}

export function tintOf(signal: Signal, index: number): CSSProperties {
  return {
    '--tint': isDecoded(signal) ? `var(--series-${index % COLOURS})` : 'var(--control-border)',
  } as CSSProperties;
}

/** Pages share bits, so one is drawn: the picked signal's, else the latest frame's, else the first. */
export function pageToDraw({ message: { signals }, values, picked }: Omit<SignalViewProps, 'pick'>): Signal[] {
  const rank = ({ name }: Signal): number => (name === picked ? 0 : values.has(name) ? 1 : 2);
  const candidates = signals.filter(
    (signal) => signal.presentWhen && (rank(signal) < 2 || picked !== undefined || values.size === 0),
  );
  const page: Signal[] = [];
  for (const signal of candidates.sort((a, b) => rank(a) - rank(b))) {
    if (page.every((other) => canCoincide(signals, signal, other))) page.push(signal);
  }
  return signals.filter((signal) => !signal.presentWhen || page.includes(signal));
}
