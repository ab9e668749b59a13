import { Lock, Repeat, Send, Zap } from 'lucide-react';
import { useState } from 'react';
import type { LinkStatus } from '../../../shared/api/status';
import { formatFrame } from '../../../shared/can/frame-text';
import type { Message } from '../../../shared/catalog/model';
import { encodeMessage, fallbackValue } from '../../../shared/codec/encode';
import { formatRange } from '../../../shared/codec/format-value';
import { messageOf } from '../../../shared/errors';
import { singleClick } from '../../components/single-click';
import { useAttempt } from '../../components/use-attempt';
import { request } from '../../state/carrier';
import { useStatus } from '../../state/status';

interface CommandFormProps {
  message: Message;
  position: number;
  catalogVersion: number;
  link: LinkStatus | undefined;
}

function preview(message: Message, values: readonly (string | null)[]): { frame?: string; problem?: string } {
  try {
    return {
      frame: formatFrame(
        encodeMessage(
          message,
          values.map((value) => value ?? undefined),
        ),
      ),
    };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

function LinkState({ link }: { link: LinkStatus | undefined }) {
  if (!link) return <p className="muted">Add or choose a link that can send.</p>;
  if (link.armed)
    return (
      <p className="row warning">
        <Zap />
        Armed: commands reach the bus.
      </p>
    );
  return (
    <p className="row muted">
      <Lock />
      To send, arm the link in the top bar.
    </p>
  );
}

/** Deliberately no form element: Enter in an input must not send. */
export function CommandForm({ message, position, catalogVersion, link }: CommandFormProps) {
  const running = useStatus((status) =>
    status.broadcasts.find((broadcast) => broadcast.link === link?.id && broadcast.title === message.command?.key),
  );
  // From what is on the bus, so that Update changes only what was edited.
  const [texts, setTexts] = useState(() =>
    message.signals.map((signal, index) =>
      signal.role === 'padding' ? '' : (running?.values[index] ?? String(fallbackValue(message, signal) ?? '')),
    ),
  );
  // A refusal is out of date once the link is armed or disarmed.
  const [askedWhileArmed, setAskedWhileArmed] = useState<boolean>();
  const { failure, attempt } = useAttempt();
  const values = texts.map((text) => text.trim() || null);
  const { frame, problem } = preview(message, values);

  function ask(work: (link: number) => Promise<void>) {
    if (!link) return;
    setAskedWhileArmed(link.armed);
    attempt(work(link.id));
  }
  const send = (repeat: boolean) =>
    ask((link) => request('send', { link, catalogVersion, message: position, values, repeat }));

  return (
    <>
      <p className="muted">
        {message.name} · {message.command?.mode}
      </p>
      {message.signals.map((signal, index) => {
        const fallback = fallbackValue(message, signal);
        return (
          signal.role !== 'padding' && (
            <label key={index} className="input">
              <span className="clipped" title={signal.name}>
                {signal.name}
              </span>
              <input
                aria-label={signal.name}
                inputMode="decimal"
                value={texts[index]}
                placeholder={String(fallback ?? 'required')}
                onChange={(event) => setTexts(texts.with(index, event.target.value))}
              />
              <span className="unit">{signal.unit}</span>
              <small className="muted">
                {formatRange(signal)}
                {fallback !== undefined && ` · default ${fallback}`}
              </small>
            </label>
          )
        );
      })}
      <output aria-label="Frame to send" className={frame ? 'frame' : 'frame problem'}>
        {frame ? <code>{frame}</code> : problem}
      </output>
      <div className="actions">
        <button className="primary" disabled={!link || !frame} onClick={singleClick(() => send(false))}>
          <Send />
          Send once
        </button>
        {message.command?.mode === 'broadcast' && (
          <button disabled={!link || !frame} onClick={singleClick(() => send(true))}>
            <Repeat />
            {running ? 'Update' : 'Broadcast'}
          </button>
        )}
      </div>
      {failure && askedWhileArmed === link?.armed ? (
        <p className="failure" role="alert">
          {failure}
        </p>
      ) : (
        <LinkState link={link} />
      )}
      <button
        disabled={!link}
        onClick={singleClick(() => ask((link) => request('broadcastDefaults', { link, catalogVersion })))}
      >
        Broadcast all with defaults
      </button>
    </>
  );
}
