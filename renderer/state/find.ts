import { create } from 'zustand';
import { messageOf } from '../../shared/errors';
import { request } from './carrier';
import { cursorTime, pauseAt } from './cursor';
import { reportFailure } from './failures';
import { useStatus } from './status';

interface Find {
  readonly query: string;
  /** How the last search went, unless it simply found a frame. */
  readonly outcome: { readonly text: string; readonly isFailure?: boolean } | null;
}

export const useFind = create<Find>(() => ({ query: '', outcome: null }));

let latestSearch = 0;
let isStepping = false;

/** Null if there is no such frame. Nothing if another search, or another recording, has taken over. */
async function search(query: string, at: number, backwards: boolean): Promise<number | null | undefined> {
  const [own, source] = [++latestSearch, useStatus.getState().timeline?.source];
  for (let resumeAt: number | undefined; ;) {
    const finding = await request('find', { query, at, backwards, becomesTrue: true, resumeAt });
    if (own !== latestSearch || source !== useStatus.getState().timeline?.source) return undefined;
    if (finding === null || 'time' in finding) return finding && finding.time;
    resumeAt = finding.resumeAt;
    useFind.setState({ outcome: { text: 'Searching…' } });
  }
}

export function dismissOutcome(): void {
  useFind.setState({ outcome: null });
}

useStatus.subscribe(({ timeline }, before) => timeline?.source !== before.timeline?.source && dismissOutcome());

/** It ends a search that is under way. */
export function setQuery(query: string): void {
  latestSearch++;
  useFind.setState({ query, outcome: null });
}

async function findAround(query: string, backwards: boolean, otherEnd: number): Promise<void> {
  const ahead = await search(query, cursorTime(), backwards);
  const time = ahead === null ? await search(query, otherEnd, backwards) : ahead;
  if (time === undefined) return;
  if (time === null) return useFind.setState({ outcome: { text: 'No frame matches.', isFailure: true } });
  pauseAt(time);
  useFind.setState({ outcome: ahead === null ? { text: `Went on from the ${backwards ? 'end' : 'start'}.` } : null });
}

export function findNext(backwards: boolean): void {
  const [{ query }, { timeline }] = [useFind.getState(), useStatus.getState()];
  if (!timeline || query.trim() === '') return;
  findAround(query, backwards, backwards ? timeline.end + 1 : timeline.start - 1).catch((error: unknown) =>
    useFind.setState({ outcome: { text: messageOf(error), isFailure: true } }),
  );
}

export function stepByFrame(backwards: boolean): void {
  if (isStepping) return;
  isStepping = true;
  dismissOutcome();
  pauseAt(cursorTime());
  search('', cursorTime(), backwards)
    .then((time) => typeof time === 'number' && pauseAt(time), reportFailure)
    .finally(() => (isStepping = false));
}
