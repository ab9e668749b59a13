/** Text from a file, with the control characters that would break a line or steer a terminal replaced. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}
