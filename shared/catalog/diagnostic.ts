import { UserError } from '../errors';
import { plural } from '../text/plural';

/** Lines and columns count from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export type Severity = 'error' | 'warning';

export interface Diagnostic extends Position {
  readonly severity: Severity;
  /** A stable name for the kind of problem. */
  readonly rule: string;
  /** What is wrong, and how to fix it. */
  readonly message: string;
  /** The line; of a long one, the part around the column. */
  readonly sourceLine: string;
  /** Where in `sourceLine` the column is, from 0. */
  readonly caret: number;
  /** Something in the file is not loaded because of it. */
  readonly leftOut: boolean;
  /** Decoded values or labels may not be what the author meant, so wherever values are shown, this is shown too. */
  readonly affectsValues: boolean;
}

/** Whether the definitions may not say what their author meant. */
export function isSerious({ severity, leftOut }: Diagnostic): boolean {
  return severity === 'error' || leftOut;
}

/** A warning that leaves nothing out and changes no value. */
export function isHarmless(diagnostic: Diagnostic): boolean {
  return !isSerious(diagnostic) && !diagnostic.affectsValues;
}

export function mostSeriousFirst(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const rank = ({ severity, leftOut }: Diagnostic): number => (severity === 'error' ? 2 : 0) + Number(leftOut);
  return [...diagnostics].sort((a, b) => rank(b) - rank(a));
}

export function formatPosition({ file, line, column }: Position): string {
  return `${file}:${line}:${column}`;
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  return `${formatPosition(diagnostic)}: ${diagnostic.severity}: ${diagnostic.message} [${diagnostic.rule}]`;
}

/** Refuses definitions of which an error hides a part, since what is made from them would pass for whole. */
export function requireWhole({ diagnostics }: { diagnostics: readonly Diagnostic[] }, done: string): void {
  const hiding = diagnostics.find(({ severity, leftOut }) => severity === 'error' && leftOut);
  if (hiding)
    throw new UserError(
      `Nothing is ${done} while part of the definitions cannot be read.\n${formatDiagnostic(hiding)}`,
    );
}

/** `1 error, 2 warnings`. */
export function countDiagnostics(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  return `${plural(errors, 'error')}, ${plural(diagnostics.length - errors, 'warning')}`;
}
