import { decodedPart, passwordOf, withoutPassword } from '../../shared/api/link-address';

const EMPTY = {
  path: '',
  baud: '',
  /** Of TCP, as `host:port`. */
  sender: '',
  /** Of UDP. */
  port: '',
  broker: '',
  topic: '',
  user: '',
  password: '',
  ca: '',
  cert: '',
  key: '',
  buses: '',
};

/** The fields of the telemetry form, as typed. */
export type TelemetrySettings = typeof EMPTY & { source: 'serial' | 'tcp' | 'udp' | 'mqtt' };

function mqttTarget({ broker, topic, user, password }: TelemetrySettings): string {
  const [, scheme = 'mqtt', host = ''] = /^(?:(\w+):\/\/)?(.*?)\/?$/.exec(broker.trim()) ?? [];
  const login = user ? `${encodeURIComponent(user)}${password && `:${encodeURIComponent(password)}`}@` : '';
  return host && topic.trim() && `${scheme}://${login}${host}/${topic.trim().replace(/[%?@]/g, encodeURIComponent)}`;
}

function targetOf(settings: TelemetrySettings): string {
  const sender = settings.sender.trim().replace(/^tcp:\/\//, '');
  const port = settings.port.trim();
  if (settings.source === 'tcp') return sender && `tcp://${sender}`;
  if (settings.source === 'udp') return port && `udp://${port.includes(':') ? '' : ':'}${port}`;
  return settings.source === 'mqtt' ? mqttTarget(settings) : settings.path.trim();
}

/** Nothing while a field that is needed is empty. */
export function addressOfTelemetry(settings: TelemetrySettings): string | undefined {
  const target = targetOf(settings);
  const { source, baud, ca, cert, key, buses } = settings;
  const options = Object.entries({
    ...(source === 'serial' && { baud }),
    ...(target.startsWith('mqtts:') && { ca, cert, key }),
    buses: buses
      .split(/[\s,]+/)
      .filter(Boolean)
      .join(','),
  }).flatMap(([name, value]) => (value.trim() ? `${name}=${value.trim().replace(/[%&+@]/g, encodeURIComponent)}` : []));
  return target ? `lines:${target}${options.length > 0 ? '?' : ''}${options.join('&')}` : undefined;
}

/** Empty fields, unless the address is that of a `lines:` link. */
export function telemetryOf(address: string | null): TelemetrySettings {
  const [, scheme, rest = '', query] =
    /^lines:(?:(\w+):\/\/)?([^?]*)\??(.*)$/.exec(withoutPassword(address ?? '')) ?? [];
  const settings = { ...EMPTY, ...Object.fromEntries(new URLSearchParams(query)) };
  if (scheme === undefined) return { ...settings, source: 'serial', path: rest };
  if (scheme === 'tcp') return { ...settings, source: 'tcp', sender: rest };
  if (scheme === 'udp') return { ...settings, source: 'udp', port: rest.replace(/^:/, '') };
  const [, user = '', host = '', topic = ''] = /^(?:([^/]*)@)?([^/]*)\/?(.*)$/.exec(rest) ?? [];
  return {
    ...settings,
    source: 'mqtt',
    broker: `${scheme}://${host}`,
    user: decodedPart(user),
    password: passwordOf(address ?? '') ?? '',
    topic: topic.replace(/%(?:25|3f|40)/gi, decodeURIComponent),
  };
}
