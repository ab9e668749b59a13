// A password may hold any character, so all up to the last @ is taken for it. A mistyped address loses its password too.
const WITH_PASSWORD = /^(.*?:\/\/[^:/]*|lines:(?!\w+:\/\/)[^:/]*):(.*)(@.*)$/s;

/** A user's name or password. One that is not validly encoded is taken as it is. */
export function decodedPart(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The password of a link's address, if it has one. */
export function passwordOf(address: string): string | undefined {
  const password = WITH_PASSWORD.exec(address)?.[2];
  return password ? decodedPart(password) : undefined;
}

/** A link's address as it may be shown, logged and saved. */
export function withoutPassword(address: string): string {
  return address.replace(WITH_PASSWORD, '$1$3').replace(/([?&]password=)[^&]*/gi, '$1');
}
