/** The words of a name, in lower case and between single blanks: `DCBusVolts_2` gives `dc bus volts 2`. */
export function wordsOf(name: string): string {
  const words = name.replace(/SoC/g, 'Soc').match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}+|\d+/gu) ?? [];
  return words.join(' ').toLowerCase();
}

/** Finds any of these whole words in the result of `wordsOf`. Each may be a regular expression. */
export function anyWord(...lists: string[]): RegExp {
  return new RegExp(`\\b(?:${lists.join('|')})\\b`);
}
