import { Repeat, Send } from 'lucide-react';
import { useMemo, useState } from 'react';
import { LONGEST_PERIOD_MS, type BroadcastStatus, type LinkStatus } from '../../../shared/api/status';
import { formatFrame } from '../../../shared/can/frame-text';
import { hexBytes, hexId } from '../../../shared/can/hex';
import { BROADCAST_PERIOD_MS, type Message } from '../../../shared/catalog/model';
import { titleOf } from '../../../shared/codec/encode';
import { keysClash } from '../../../shared/codec/outgoing';
import type { Preset } from '../../../shared/workspace/workspace';
import { request } from '../../state/carrier';
import { useCatalog, useStatus } from '../../state/status';
import { inputsOf, previewFrame, previewMessage, valuesOf, withBytes, type Draft } from './draft';
import { MessageChooser, nameOf, RAW } from './MessageChooser';
import { Presets } from './Presets';
import { SignalInput } from './SignalInput';
import { TimingInputs } from './TimingInputs';
import { useAsking } from './use-asking';

/** What is chosen and typed. Values go by the names of their signals. */
type Form = Omit<Preset, 'name'> & Pick<Draft, 'bytes'>;

/** From what is on the bus, if anything is, so that Update changes only what was edited. */
function formFor(message: Message | undefined, running?: BroadcastStatus): Form {
  const isBroadcast = message?.command?.mode === 'broadcast';
  const periodMs = String(running?.periodMs ?? (isBroadcast ? BROADCAST_PERIOD_MS : (message?.periodMs ?? 100)));
  return {
    message: message && nameOf(message),
    values: Object.fromEntries(
      message?.signals.flatMap(({ name }, index) => (running?.values[index] ? [[name, running.values[index]]] : [])) ??
        [],
    ),
    frame: '',
    timing: { mode: 'periodic', periodMs, count: '10' },
  };
}

/** Deliberately no form element: Enter in an input must not send. */
export function MessageForm({ link }: { link: LinkStatus | undefined }) {
  const { version: catalogVersion, catalog } = useCatalog();
  const { messages } = catalog;
  const [typed, setForm] = useState<Form>();
  const form = typed ?? formFor(messages.filter(({ command }) => command).sort((a, b) => a.id - b.id)[0]);
  const byName = useMemo(() => new Map(messages.toReversed().map((message) => [nameOf(message), message])), [messages]);
  const message = form.message === undefined ? undefined : byName.get(form.message);

  const draft = {
    texts: message?.signals.map(({ name }) => (Object.hasOwn(form.values, name) ? form.values[name]! : '')) ?? [],
    bytes: form.bytes,
  };
  const strangers = Object.keys(form.values).filter((name) => !message?.signals.some((signal) => signal.name === name));
  const { what, problem } =
    form.message === undefined
      ? previewFrame(form.frame)
      : !message
        ? { what: undefined, problem: `The definitions have no ${form.message}. Choose a message.` }
        : strangers.length > 0
          ? {
              what: undefined,
              problem: `${titleOf(message)} no longer has ${strangers.join(', ')}. Change any input to go on without.`,
            }
          : previewMessage(message, draft);
  const setDraft = ({ texts, bytes }: Draft) =>
    setForm({
      ...form,
      bytes,
      values: Object.fromEntries(
        message!.signals.flatMap(({ name }, index) => (texts[index] ? [[name, texts[index]]] : [])),
      ),
    });

  const isRunning = useStatus((status) =>
    status.broadcasts.some((other) => other.link === link?.id && what !== undefined && keysClash(other.key, what.key)),
  );
  const { onClick, answer } = useAsking(link, [form, catalogVersion]);
  const [periodMs, count] = [
    Number(form.timing.periodMs),
    form.timing.mode === 'count' ? Number(form.timing.count) : undefined,
  ];
  const isTimingValid =
    periodMs >= 1 &&
    periodMs <= LONGEST_PERIOD_MS &&
    (count === undefined || (Number.isSafeInteger(count) && count >= 1));
  const send = (timing: { periodMs?: number; count?: number }) =>
    onClick((id, despiteRivals) => {
      const content = message
        ? { catalogVersion, message: messages.indexOf(message), values: valuesOf(message, draft) }
        : { frame: formatFrame(what!.frame) };
      return request('send', { link: id, what: content, ...timing, despiteRivals });
    });

  function choose(name: string) {
    const chosen = byName.get(name);
    const isIt = (other: BroadcastStatus) =>
      chosen &&
      other.link === link?.id &&
      other.title === titleOf(chosen) &&
      other.frame.startsWith(`${hexId(chosen.id, chosen.extended)}#`);
    setForm(formFor(chosen, useStatus.getState().broadcasts.find(isIt)));
  }

  const { raws, shown } = message ? inputsOf(message, draft) : { raws: [], shown: [] };
  return (
    <>
      <MessageChooser messages={messages} chosen={form.message ?? RAW} choose={choose} />
      {shown.map((index) => (
        <SignalInput
          key={index}
          message={message!}
          index={index}
          text={draft.texts[index]!}
          raw={raws[index]}
          setText={(text) => setDraft({ texts: draft.texts.with(index, text) })}
        />
      ))}
      <label className="row frame">
        {message && <code>{hexId(message.id, message.extended)}</code>}
        {message ? (
          <textarea
            aria-label="Bytes"
            rows={Math.ceil(message.length / 8) || 1}
            spellCheck={false}
            value={form.bytes ?? (what ? hexBytes(what.frame.data, ' ') : '')}
            onChange={(event) => setDraft(withBytes(message, draft, event.target.value))}
          />
        ) : (
          <input
            aria-label="Frame"
            placeholder="123#AABB, 123#R or 123##1AABB"
            spellCheck={false}
            value={form.frame}
            onChange={(event) => setForm({ ...form, frame: event.target.value })}
          />
        )}
      </label>
      <TimingInputs timing={form.timing} set={(timing) => setForm({ ...form, timing })} />
      <div className="actions">
        <button className="primary" disabled={!link || !what} onClick={send({})}>
          <Send />
          Send once
        </button>
        <button disabled={!link || !what || !isTimingValid} onClick={send({ periodMs, count })}>
          <Repeat />
          {isRunning ? 'Update' : 'Start'}
        </button>
      </div>
      {problem && (form.frame || form.message) && <output className="warning">{problem}</output>}
      {!isTimingValid && (
        <output className="warning">The period is 1 ms to a day, and the count a whole number.</output>
      )}
      {answer}
      <Presets
        current={{ message: form.message, values: form.values, frame: form.frame, timing: form.timing }}
        fill={setForm}
      />
      {messages.some(({ command }) => command?.mode === 'broadcast') && (
        <button
          disabled={!link}
          onClick={onClick((id, despiteRivals) =>
            request('broadcastDefaults', { link: id, catalogVersion, despiteRivals }),
          )}
        >
          Broadcast all with defaults
        </button>
      )}
    </>
  );
}
