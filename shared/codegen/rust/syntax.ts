import { oneLine, type Lines } from '../lines';

/** Escaped, since rustdoc reads Markdown and runs the code that it finds there. */
export function doc(text: string): Lines {
  return oneLine(text) !== '' && `/// ${oneLine(text).replace(/[\\`~<[\]]/g, '\\$&')}`;
}

export function stringLiteral(text: string): string {
  const escape = (character: string): string => {
    const code = character.codePointAt(0)!;
    // Half of a surrogate pair is no character to Rust.
    return '"\\'.includes(character) ? `\\${character}` : `\\u{${(code >> 11 === 0x1b ? 0xfffd : code).toString(16)}}`;
  };
  return `"${text.replace(/["\\\p{C}\p{Zl}\p{Zp}]/gu, escape)}"`;
}
