export interface Finding {
  readonly name: string;
  /** A `note` is worth knowing, and stops nothing. */
  readonly state: 'ok' | 'note' | 'problem';
  /** For a problem, with its cure. */
  readonly text: string;
}
