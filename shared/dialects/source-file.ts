import type { Diagnostic, Position } from '../catalog/diagnostic';

/** A definition file as it was on disk. Recordings store these. */
export interface DefinitionFile {
  readonly path: string;
  readonly content: Uint8Array;
}

/** A file's text, and the problems found in it. */
export class SourceFile {
  readonly diagnostics: Diagnostic[] = [];
  private readonly lineStarts = [0];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    for (const match of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(match.index + match[0].length);
  }

  positionAt(offset: number): Position {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.lineStarts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.path, line: low + 1, column: offset - this.lineStarts[low]! + 1 };
  }

  report(severity: Diagnostic['severity'], offset: number, rule: string, message: string): void {
    this.diagnostics.push({ ...this.positionAt(offset), severity, rule, message });
  }
}
