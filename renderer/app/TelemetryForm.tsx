import { useState, type ClipboardEvent, type FormEvent } from 'react';
import type { PortList } from '../../shared/api/results';
import { Failure } from '../components/Failure';
import { useAttempt } from '../components/use-attempt';
import { useStatus } from '../state/status';
import { addressOfTelemetry, telemetryOf, type TelemetrySettings } from './telemetry-address';

const SOURCES = { serial: 'Serial radio', tcp: 'TCP', udp: 'UDP', mqtt: 'MQTT' } as const;

interface Props {
  serialPorts: PortList['serialPorts'];
  connect: (address: string) => Promise<unknown>;
}

/** The connect dialog's form for a `lines:` link. It starts with the last one that was used. */
export function TelemetryForm({ serialPorts, connect }: Props) {
  const lastAddress = useStatus((status) => status.lastAddress);
  const [settings, setSettings] = useState(() => telemetryOf(lastAddress));
  const { busy, failure, attempt } = useAttempt();
  const [triedSource, setTriedSource] = useState<string>();
  const { source } = settings;
  const address = addressOfTelemetry(settings);

  function submit(event: FormEvent) {
    event.preventDefault();
    setTriedSource(source);
    if (address) attempt(connect(address));
  }

  /** A laptop that shares its frames shows a whole address. */
  function pasteAddress(event: ClipboardEvent) {
    const text = event.clipboardData.getData('text').trim();
    if (!text.startsWith('lines:')) return;
    event.preventDefault();
    setSettings(telemetryOf(text));
  }

  function field(name: Exclude<keyof TelemetrySettings, 'source'>, label: string, placeholder = '') {
    return (
      <label className="field">
        {label}
        <input
          type={name === 'password' ? 'password' : 'text'}
          list={name === 'path' ? 'telemetry-ports' : undefined}
          value={settings[name]}
          placeholder={placeholder}
          spellCheck={false}
          autoComplete="off"
          onChange={(event) => setSettings({ ...settings, [name]: event.target.value })}
        />
      </label>
    );
  }

  return (
    <form className="telemetry" onSubmit={submit} onPaste={pasteAddress} aria-busy={busy}>
      <p className="muted">Frames as candump or SLCAN lines. This link only receives, and cannot be armed.</p>
      <div className="row sources" role="radiogroup" aria-label="Source">
        {(Object.keys(SOURCES) as (keyof typeof SOURCES)[]).map((name) => (
          <label key={name} className="row">
            <input
              type="radio"
              name="source"
              checked={name === source}
              onChange={() => setSettings({ ...settings, source: name })}
            />
            {SOURCES[name]}
          </label>
        ))}
      </div>
      <div className="fields">
        {source === 'serial' && (
          <>
            {field('path', 'Serial port', serialPorts[0]?.path ?? '/dev/ttyUSB0 or COM5')}
            {field('baud', 'Baud', '115200')}
            <datalist id="telemetry-ports">
              {serialPorts.map(({ path, description }) => (
                <option key={path} value={path} label={description} />
              ))}
            </datalist>
          </>
        )}
        {source === 'tcp' && field('sender', "Sender's host and port", '192.168.4.1:3333')}
        {source === 'udp' && field('port', 'Port to listen on', '5006')}
        {source === 'mqtt' && (
          <>
            {field('broker', 'Broker', 'mqtt://192.168.1.10:1883')}
            {field('topic', 'Topic', 'car/frames')}
            {field('user', 'User', 'None')}
            {field('password', 'Password (not saved)')}
            {settings.broker.trim().startsWith('mqtts') && (
              <>
                {field('ca', "Authority's certificate file", "The system's")}
                {field('cert', 'Own certificate file', 'None')}
                {field('key', 'Its key file', 'None')}
              </>
            )}
          </>
        )}
        {field('buses', 'Bus names', 'All that the lines name')}
      </div>
      <Failure text={triedSource === source ? failure : undefined} />
      <footer>
        <button className="primary" disabled={busy || !address}>
          Connect
        </button>
      </footer>
    </form>
  );
}
