const LINE_FEED = 10;

/** Tells UTF-16 by its byte-order mark or, without one, by the zero bytes of leading ASCII. */
export function detectUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return 'utf-16be';
  return undefined;
}

/** Nothing unless it is UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  const utf16 = detectUtf16(bytes);
  try {
    return new TextDecoder(utf16 ?? 'utf-8', { fatal: !utf16 }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Some tools write comments in Windows-1252 into a file of UTF-8, so each line is judged by itself. */
function decodeByLine(bytes: Uint8Array): string {
  const [unicode, legacy] = [new TextDecoder('utf-8'), new TextDecoder('windows-1252')];
  const lines = [];
  for (let start = 0, end; start < bytes.length; start = end) {
    end = bytes.indexOf(LINE_FEED, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    const text = unicode.decode(line);
    lines.push(text.includes('\ufffd') ? legacy.decode(line) : text);
  }
  return lines.join('');
}

/** Reads text as editors save it. */
export function decodeText(bytes: Uint8Array): string {
  return decodeUnicode(bytes) ?? decodeByLine(bytes);
}

/** False if decoding has to guess a code page, or to replace a character. */
export function isSoundUnicode(bytes: Uint8Array): boolean {
  try {
    new TextDecoder(detectUtf16(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Bytes that mean nothing or next to nothing in Windows-1252, what UTF-8 looks like in it, and broken UTF-16. */
const STRAY = /[\x80-\x9fÿ\ufffd]|[ÂÃ]\P{ASCII}|â€|ï»/u;
/** Of the upper half of Windows-1252, less the blanks, quotes and dashes that can stand beside anything. */
const RUNS = /[¡-ª¬-º¼-ÿŒœŠšŸŽžƒˆ˜†‡‰]{2,}/g;
const LETTERS = /^[À-ÖØ-öø-ÿŒœŠšŸŽž]{2,3}$/;
const UNIT_SIGNS = /^[°±²³µ·×]{2}$/;

/**
 * For text that was not sound Unicode. Other code pages turn into runs of accents and signs. Western text has only
 * short ones: within a word, as in Größe and créée, or in a unit, as in m²·K.
 */
export function looksGarbled(text: string): boolean {
  if (STRAY.test(text)) return true;
  for (const { 0: run, index } of text.matchAll(RUNS)) {
    const isInWord = /[a-z]/i.test(text.charAt(index - 1) + text.charAt(index + run.length));
    if (!isInWord || !(LETTERS.test(run) || UNIT_SIGNS.test(run))) return true;
  }
  return false;
}
