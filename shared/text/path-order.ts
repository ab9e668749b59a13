/** Puts Cell 2 before Cell 10. */
export const byPath = new Intl.Collator('en', { numeric: true }).compare;
