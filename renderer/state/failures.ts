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

/** For a request whose effect shows in the status, and whose failure becomes a notice. */
export function act<Name extends Method>(method: Name, params: Params<Name>): void {
  request(method, params).catch(reportFailure);
}
