import { create } from 'zustand';
import type { Method, Params } from '../../shared/api/requests';
import { messageOf } from '../../shared/errors';
import { request, useCarrier } from './carrier';

const MOST_SHOWN = 3;

export const useFailures = create<{ texts: string[] }>(() => ({ texts: [] }));

export function reportFailure(error: unknown): void {
  const text = messageOf(error);
  const { texts } = useFailures.getState();
  if (useCarrier.getState().lost || texts.includes(text)) return;
  useFailures.setState({ texts: [...texts, text].slice(-MOST_SHOWN) });
}

export function dismissFailure(text: string): void {
  useFailures.setState(({ texts }) => ({ texts: texts.filter((other) => other !== text) }));
}

const failuresOf = new Map<Method, string[]>();

/** Its failure is also a notice, until a request of its kind succeeds. */
export async function insist<Name extends Method>(method: Name, params: Params<Name>): Promise<void> {
  try {
    await request(method, params);
  } catch (error) {
    failuresOf.set(method, [...(failuresOf.get(method) ?? []), messageOf(error)]);
    reportFailure(error);
    throw error;
  }
  for (const text of failuresOf.get(method) ?? []) dismissFailure(text);
  failuresOf.delete(method);
}

/** For a request whose effect shows in the status. */
export function act<Name extends Method>(method: Name, params: Params<Name>): void {
  insist(method, params).catch(() => undefined);
}
