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
