import type { NameTemplate } from './model';

/** The template as people write it, where `{1}` is the message's first signal. */
export function templateText(template: NameTemplate): string {
  return template.map((part) => (typeof part === 'string' ? part : `{${part + 1}}`)).join('');
}

/** The signals whose values fill the template. */
export function indexSignals(template: NameTemplate): number[] {
  return template.filter((part) => typeof part === 'number');
}

export function fillTemplate(template: NameTemplate, valueOf: (signal: number) => number | bigint): string {
  return template.map((part) => (typeof part === 'string' ? part : String(valueOf(part)))).join('');
}

/** Whether some values fill the template to `text`. It may say yes to too much, and never no to too little. */
export function couldFillTo(template: NameTemplate, text: string): boolean {
  let at = 0;
  for (const [position, part] of template.entries()) {
    if (typeof part === 'number') continue;
    const found = text.indexOf(part, at);
    if (found < 0 || (position === 0 && found > 0)) return false;
    at = found + part.length;
  }
  return true;
}
