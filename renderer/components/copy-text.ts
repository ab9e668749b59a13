import { reportFailure } from '../state/failures';

/** Not `navigator.clipboard`, which needs a permission, and the desktop app grants its page none. */
export function copyText(text: string): void {
  function fill(event: ClipboardEvent): void {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  }
  document.addEventListener('copy', fill);
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  if (!isCopied) reportFailure(`The browser did not allow copying. The text is: ${text}`);
}
