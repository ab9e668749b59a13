// Numbers what the user does, so that all the edits of one click, or of one word typed in a field, are undone together.

let action = 0;
/** The field that the present action fills in. */
let field: EventTarget | null = null;

export function currentUserAction(): number {
  return action;
}

export function beginUserAction(): void {
  action++;
  field = null;
}

export function isTextField(target: EventTarget | null): boolean {
  const selector = 'textarea, input:not([type="range"], [type="checkbox"], [type="radio"])';
  return target instanceof Element && target.matches(selector);
}

export function followUserActions(): void {
  const early = { capture: true };
  for (const type of ['pointerdown', 'click', 'drop']) addEventListener(type, beginUserAction, early);
  addEventListener('keydown', ({ target, key }) => (target !== field || key === 'Enter') && beginUserAction(), early);
  addEventListener(
    'input',
    ({ target }) => {
      if (target === field || !(isTextField(target) || target instanceof HTMLSelectElement)) return;
      beginUserAction();
      field = target;
    },
    early,
  );
}
