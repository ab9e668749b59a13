import { useCallback, useEffect, useRef, useState } from 'react';
import type { MessageState } from '../../../shared/api/results';
import { hexId } from '../../../shared/can/hex';
import { pgnOf } from '../../../shared/can/j1939';
import type { Message } from '../../../shared/catalog/model';
import { plural } from '../../../shared/text/plural';
import { fileName } from '../../components/format';
import { request } from '../../state/carrier';
import { useCursor } from '../../state/cursor';
import { READING_INTERVAL_MS, usePull } from '../../state/use-pull';
import { BitMap } from './BitMap';
import { SignalTable } from './SignalTable';

function factsOf({
  bus,
  id,
  alsoMatches,
  fd,
  length,
  periodMs,
  priority,
  sendType,
  command,
  senders,
  receivers,
}: Message): string {
  return [
    bus,
    alsoMatches === 'pgn' && `PGN ${pgnOf(id)}`,
    `${plural(length, 'byte')}${fd ? ', FD' : ''}`,
    periodMs && `every ${periodMs} ms`,
    priority !== undefined && `priority ${priority}`,
    sendType,
    command && `${command.mode} command ${command.key}`,
    senders.length > 0 && `from ${senders.join(', ')}`,
    receivers.length > 0 && `to ${receivers.join(', ')}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function Reception({ state, length }: { state: MessageState | null | undefined; length: number }) {
  if (!state) return <span className="muted">{state === null && 'not seen'}</span>;
  const { bus, data, sent, stale, perSecond } = state;
  return (
    <span className="reading">
      {data.length !== length && <span className="tag warning">{plural(data.length, 'byte')}</span>}{' '}
      {sent && <span className="tag accent">sent</span>} {stale && <span className="tag warning">stale</span>}{' '}
      <span className="muted">
        {perSecond !== null && `${perSecond.toFixed(1)}/s `}on {bus}
      </span>
    </span>
  );
}

export function MessageDetails({ message, signal: wanted }: { message: Message; signal?: string }) {
  const { bus, id, extended, name, description, position } = message;
  const at = useCursor((cursor) => cursor.at);
  const pull = useCallback(
    () => request('messageState', { at, message: { bus, name, id, extended } }),
    [at, bus, name, id, extended],
  );
  const state = usePull(pull, READING_INTERVAL_MS);
  const [picked, setPicked] = useState(wanted);
  const details = useRef<HTMLElement>(null);
  useEffect(() => {
    if (wanted) details.current?.querySelector('li[data-picked="true"]')?.scrollIntoView({ block: 'nearest' });
  }, [wanted]);
  const values = new Map(state?.values.map(({ signal, text }) => [signal, text]));
  const pick = (signal: string) => setPicked(signal === picked ? undefined : signal);

  return (
    <article ref={details} className="details" aria-label="Message" data-stale={state?.stale} tabIndex={0}>
      <header className="row">
        <code>0x{hexId(id, extended)}</code>
        <h2 className="grow">{name}</h2>
        <Reception state={state} length={message.length} />
      </header>
      <p className="muted">{factsOf(message)}</p>
      {description && <p className="prose">{description}</p>}
      <BitMap message={message} data={state?.data} values={values} picked={picked} pick={pick} />
      <SignalTable message={message} values={values} picked={picked} pick={pick} />
      <p className="muted" title={position.file}>
        Defined in {fileName(position.file)}, line {position.line}.
      </p>
    </article>
  );
}
