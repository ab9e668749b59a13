import { randomBytes } from 'node:crypto';
import { connect, type IClientOptions, type MqttClient } from 'mqtt';
import { codeOf, messageOf } from '../../../shared/errors';
import type { BrokerAddress } from './broker-address';

/** Bad credentials, and not authorised. */
const REFUSALS = [4, 5, 134, 135];
const CAUSES: Partial<Record<string, string>> = {
  ECONNREFUSED: 'no broker listens there',
  ENOTFOUND: 'there is no such host',
  ECONNRESET: 'it hung up. Is it mqtt:// or mqtts:// there, and does it want a certificate?',
};

/** Starts to connect. The client keeps nothing for later: no messages, and no subscriptions. */
export function connectToBroker(address: BrokerAddress, options: IClientOptions): MqttClient {
  return connect({
    ...address,
    protocolVersion: 5,
    queueQoSZero: false,
    resubscribe: false,
    connectTimeout: 5000,
    keepalive: 10,
    clientId: `pitwall-${randomBytes(6).toString('hex')}`,
    ...options,
  });
}

/** `isRefused`: the problem is one of credentials or certificates, which waiting will not cure. */
export function describeBrokerError(error: Error): { problem: string; isRefused: boolean } {
  if ('code' in error && REFUSALS.includes(Number(error.code)))
    return { problem: 'it refuses the user name or password', isRefused: true };
  const code = codeOf(error) ?? '';
  return {
    problem: CAUSES[code] ?? messageOf(error),
    isRefused: /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|ERR_TLS/.test(code),
  };
}
