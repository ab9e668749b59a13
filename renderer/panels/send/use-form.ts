import { useLayoutEffect, useMemo } from 'react';
import type { BroadcastStatus, LinkStatus } from '../../../shared/api/status';
import { storedNameOf } from '../../../shared/catalog/find-message';
import type { Message } from '../../../shared/catalog/model';
import { useStatus } from '../../state/status';
import type { Preview } from './draft';
import { firstRepeatOf, followRepeat, formFor, previewForm, repeatOf, type Form } from './form';
import { useKept } from './use-kept';

interface FormState {
  readonly form: Form;
  /** Nothing for a raw frame, or if the definitions no longer have the form's message. */
  readonly message: Message | undefined;
  readonly preview: Preview;
  /** The repeat that Update would replace. */
  readonly running: BroadcastStatus | undefined;
  readonly setForm: (form: Form) => void;
  /** Starts afresh with the message of that stored name; without one, with a raw frame. */
  readonly choose: (name: string) => void;
  /** Goes back to what the running repeat sends. */
  readonly revert: () => void;
}

function repeatsOn(link: LinkStatus | undefined): BroadcastStatus[] {
  return useStatus.getState().broadcasts.filter((repeat) => repeat.link === link?.id);
}

/** The Send form's content. It outlasts a change of tab, and follows the repeat of its message. */
export function useForm(messages: readonly Message[], link: LinkStatus | undefined): FormState {
  // Counts and counters change with every frame, so the form renders only when a repeat starts or ends.
  useStatus(({ broadcasts }) => broadcasts.map(({ id }) => id).join());
  const byName = useMemo(
    () => new Map(messages.toReversed().map((message) => [storedNameOf(message), message])),
    [messages],
  );
  const repeats = repeatsOn(link);
  const formOf = (message: Message | undefined): Form => formFor(message, firstRepeatOf(message, repeats));

  const [kept, setForm] = useKept<Form>('message');
  const form = kept ?? formOf(undefined);
  const message = form.message === undefined ? undefined : byName.get(form.message);
  const preview = previewForm(form, message);
  const running = repeatOf(form, preview, repeats);
  // Before the page is painted, so that the old values can never be clicked on.
  useLayoutEffect(() => {
    if (running && (running.id !== form.repeatId || !kept)) setForm(followRepeat(form, message, running));
  });
  return {
    form,
    message,
    preview,
    running,
    setForm,
    choose: (name) => setForm(formOf(byName.get(name))),
    revert: () => setForm(formFor(running?.message ? byName.get(running.message) : message, running)),
  };
}
