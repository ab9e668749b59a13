import { useRef, type Ref } from 'react';
import { storedNameOf } from '../../../shared/catalog/find-message';
import { usePanelRequests } from '../../state/panel-requests';
import { useKept } from './use-kept';

/** Fills the form with the message that the palette asks for. Returns the ref for the list of messages. */
export function useRequestedMessage(
  chosen: string | undefined,
  choose: (name: string) => void,
): Ref<HTMLSelectElement> {
  const list = useRef<HTMLSelectElement>(null);
  const [, showForm] = useKept<string>('form');
  usePanelRequests<'send'>(({ message }) => {
    showForm('Message');
    if (storedNameOf(message) !== chosen) choose(storedNameOf(message));
    // The focus may have gone back to Send once, where a second Enter would send the new message.
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    requestAnimationFrame(() => list.current?.focus());
  });
  return list;
}
