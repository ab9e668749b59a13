import { readFileSync } from 'node:fs';
import type { BrokerSettings } from '../../../shared/api/bridge';
import { UserError } from '../../../shared/errors';
import { withFile } from '../../files/errors';

const PORTS: Partial<Record<string, number>> = { 'mqtt:': 1883, 'mqtts:': 8883 };

export interface BrokerAddress {
  readonly protocol: 'mqtt' | 'mqtts';
  readonly host: string;
  readonly port: number;
  readonly username?: string;
  readonly password?: string;
  /** In PEM. */
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** Without its credentials, so that it can be shown and saved. */
export function nameOf({ protocol, host, port }: BrokerAddress): string {
  return `${protocol}://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

function parseUrl(text: string): { url: URL; username: string; password: string } {
  try {
    const url = new URL(text.includes('://') ? text : `mqtt://${text}`);
    // A password with / or # in it would be cut there, and a part of it taken for the host.
    if (PORTS[url.protocol] && url.hostname && /^\/?$/.test(url.pathname + url.search + url.hash)) {
      return { url, username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) };
    }
  } catch {
    // The text is not repeated, since it may hold a password.
  }
  throw new UserError("The broker's address must look like mqtt://localhost:1883, or mqtts://host for TLS.");
}

export function brokerAddress({ broker, user, password, ca, cert, key }: BrokerSettings): BrokerAddress {
  const { url, ...inUrl } = parseUrl(broker.trim());
  const protocol = url.protocol === 'mqtts:' ? 'mqtts' : 'mqtt';
  if (protocol === 'mqtt' && (ca || cert || key))
    throw new UserError('Certificates are for TLS. Start the address with mqtts://.');
  const read = (path?: string): string | undefined =>
    path ? withFile('read', path, () => readFileSync(path, 'latin1')) : undefined;
  const username = inUrl.username || user || undefined;
  return {
    protocol,
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || PORTS[url.protocol]),
    username,
    password: username && (inUrl.password || password || undefined),
    ca: read(ca),
    cert: read(cert),
    key: read(key),
  };
}
