/** The part of a link's address that names the definitions which it simulates. */
export const SIMULATED_PATH = /(?<=^sim:)[^?]+/;

/** Whether the link of this address makes its values up. */
export function isSimulated(address: string): boolean {
  return /^(?:sim|demo):/.test(address);
}
