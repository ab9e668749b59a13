import { SENT_SUFFIX } from '../series/series-id';

/** Why a named signal cannot have this name. Each of these would make the name mean other series too. */
export function problemOfSignalName(name: string): string | undefined {
  if (/[/*#{}]/.test(name)) return 'A name cannot have / * # { or }, since they stand for other signals.';
  if (/\p{Cc}/u.test(name)) return 'A name cannot have tabs, line ends or other control characters.';
  return name.toLowerCase().endsWith(SENT_SUFFIX)
    ? `A name cannot end in${SENT_SUFFIX}, which marks the frames that Pitwall sends.`
    : undefined;
}
