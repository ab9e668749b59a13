import { Repeat, Send, Undo2 } from 'lucide-react';
import type { LinkStatus } from '../../../shared/api/status';
import { formatFrame } from '../../../shared/can/frame-text';
import { listDefaults } from '../../../shared/codec/sent-values';
import { Check } from '../../components/Check';
import { request } from '../../state/carrier';
import { useCatalog } from '../../state/status';
import { valuesOf } from './draft';
import { draftOf, parseTiming, unappliedEdits, withDraft } from './form';
import { MessageChooser, RAW } from './MessageChooser';
import { MessageInputs } from './MessageInputs';
import { Presets } from './Presets';
import { TimingInputs } from './TimingInputs';
import { useAsking } from './use-asking';
import { useForm } from './use-form';
import { useRequestedMessage } from './use-requested-message';

/** Deliberately no form element: Enter in an input must not send. */
export function MessageForm({ link }: { link: LinkStatus | undefined }) {
  const { version: catalogVersion, catalog } = useCatalog();
  const { messages } = catalog;
  const { form, message, preview, running, setForm, choose, revert } = useForm(messages, link);
  const { what, problem } = preview;
  const { onClick, answer } = useAsking(link, [form, catalogVersion]);
  const timing = parseTiming(form.timing);
  const edits = running && unappliedEdits(form, message, running);
  const hasEdits = edits !== undefined && edits.names.length > 0;
  const isOneshot = message?.command?.mode === 'oneshot';
  const offersRepeat = !isOneshot || form.repeatsOneshot === true || running !== undefined;
  const defaults = what && listDefaults(what);
  const options = Object.keys(form.options ?? {}).length > 0 ? form.options : undefined;

  const chooser = useRequestedMessage(form.message, choose);

  const send = (repetition: typeof timing) =>
    onClick((id, despiteRivals) => {
      const content = message
        ? {
            catalogVersion,
            message: messages.indexOf(message),
            values: valuesOf(message, draftOf(form, message)),
            options,
          }
        : { frame: formatFrame(what!.frame) };
      return request('send', { link: id, what: content, ...repetition, despiteRivals });
    });

  return (
    <>
      <MessageChooser ref={chooser} messages={messages} chosen={form.message ?? RAW} choose={choose} />
      {message && (
        <MessageInputs
          key={form.message}
          message={message}
          draft={draftOf(form, message)}
          what={what}
          edits={edits}
          setDraft={(draft) => setForm(withDraft(form, message, draft))}
        />
      )}
      {form.message === undefined && (
        <label className="row frame">
          <input
            aria-label="Frame"
            placeholder="123#AABB, 123#R or 123##1AABB"
            spellCheck={false}
            value={form.frame}
            onChange={(event) => setForm({ ...form, frame: event.target.value })}
          />
        </label>
      )}
      {defaults && <p className="muted defaults">Left at default: {defaults}</p>}
      {isOneshot && !running && (
        <Check
          label="Repeat this oneshot"
          checked={offersRepeat}
          set={(repeatsOneshot) => setForm({ ...form, repeatsOneshot })}
        />
      )}
      {offersRepeat && <TimingInputs timing={form.timing} set={(changed) => setForm({ ...form, timing: changed })} />}
      <div className="footer">
        <div className="actions">
          <button className={hasEdits ? undefined : 'primary'} disabled={!link || !what} onClick={send(undefined)}>
            <Send />
            Send once
          </button>
          {offersRepeat && (
            <button
              className={hasEdits ? 'primary' : undefined}
              disabled={!link || !what || !timing}
              onClick={send(timing)}
            >
              <Repeat />
              {running ? 'Update' : 'Start'}
            </button>
          )}
        </div>
        {hasEdits && (
          <div className="row unapplied" role="status">
            <span className="grow">Not applied yet: {edits.names.join(', ')}</span>
            <button title="Go back to the values that are being sent" onClick={revert}>
              <Undo2 />
              Revert
            </button>
          </div>
        )}
        {problem && (form.frame || form.message) && <output className="warning">{problem}</output>}
        {offersRepeat && !timing && (
          <output className="warning">The period is 1 ms to a day, and the count a whole number.</output>
        )}
        {answer}
      </div>
      <Presets
        current={{ message: form.message, values: form.values, options, frame: form.frame, timing: form.timing }}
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
