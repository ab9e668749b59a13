const isUndoOrRedo = (event: Event): boolean => event instanceof InputEvent && event.inputType.startsWith('history');

/**
 * The browser has one undo list for all text fields, so Ctrl+Z in a search box would go on into a value in Send. It tells
 * which field it changes only afterwards. So the change is hidden from the page, and the text is put back.
 */
export function keepUndoInItsField(): void {
  let focused: Element | null = null;
  let texts = new Map<EventTarget | null, string>();

  function noteTexts(event: Event): void {
    if (!isUndoOrRedo(event)) return;
    focused = document.activeElement;
    const fields = document.querySelectorAll<HTMLInputElement | HTMLTextAreaElement>('input, textarea');
    texts = new Map([...fields].map((field) => [field, field.value]));
  }
  function restoreOtherField(event: Event): void {
    const text = texts.get(event.target);
    if (!isUndoOrRedo(event) || event.target === focused || text === undefined) return;
    event.stopImmediatePropagation();
    (event.target as HTMLInputElement).value = text;
    if (focused instanceof HTMLElement) focused.focus();
  }

  addEventListener('beforeinput', noteTexts, { capture: true });
  addEventListener('input', restoreOtherField, { capture: true });
}
