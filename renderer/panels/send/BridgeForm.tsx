import type { ReactNode } from 'react';
import type { BrokerSettings, MqttSettings, PayloadFormat, PublisherStatus } from '../../../shared/api/bridge';
import type { LinkStatus } from '../../../shared/api/status';
import { plural } from '../../../shared/text/plural';
import { Failure } from '../../components/Failure';
import { formatCount } from '../../components/format';
import { useAttempt } from '../../components/use-attempt';
import { request } from '../../state/carrier';
import { useStatus } from '../../state/status';
import { useKept } from './use-kept';
import { useAsking } from './use-asking';

const FIELDS = { broker: 'Broker', user: 'User', password: 'Password (not saved)' };
const TLS_FIELDS = { ca: "Authority's certificate file", cert: 'Own certificate file', key: 'Its key file' };

const LOOPBACK = /[/@](?:localhost|127\.[\d.]+|\[::1\]):/;
const PAYLOADS: Record<PayloadFormat, string> = { protobuf: 'Protobuf (Calypso)', json: 'JSON (Grafana, Telegraf)' };

function Counts({ status: { brokers, skippedFrames }, unit }: { status: PublisherStatus; unit: 'value' | 'frame' }) {
  return (
    <ul aria-label={unit === 'value' ? 'Brokers' : 'Shared frames'}>
      {brokers
        .filter(({ isUnused }) => !isUnused)
        .map(({ name, isConnected, problem, published, dropped }) => (
          <li key={name}>
            <strong>{name}</strong>{' '}
            <span className={isConnected ? 'good' : 'danger'}>
              {isConnected ? 'connected' : (problem ?? 'connecting')}
            </span>
            <p className="muted">
              {plural(published, unit)} published ·{' '}
              <span className={dropped > 0 ? 'danger' : undefined}>{formatCount(dropped)} dropped</span>
            </p>
          </li>
        ))}
      {skippedFrames > 0 && <li className="danger">{plural(skippedFrames, 'frame')} could not be published.</li>}
    </ul>
  );
}

function Switch({ isOn, toggle, children }: { isOn: boolean; toggle: () => Promise<unknown>; children: ReactNode }) {
  const { busy, failure, attempt } = useAttempt();
  return (
    <>
      <button role="switch" aria-checked={isOn} disabled={busy && !isOn} onClick={() => attempt(toggle())}>
        {children}
      </button>
      <Failure text={failure} />
    </>
  );
}

export function BridgeForm({ link }: { link: LinkStatus | undefined }) {
  const bridge = useStatus((status) => status.bridge);
  const sharing = useStatus((status) => status.sharing);
  const last = useStatus((status) => status.lastBroker);
  const [typed, setSettings] = useKept<MqttSettings>('broker');
  const settings = typed ?? last ?? { broker: 'mqtt://localhost:1883' };
  const { payload = 'protobuf', topic = 'car/frames', ...broker } = settings;
  const { onClick, answer } = useAsking(link, bridge === null);
  const fields = Object.entries({ ...FIELDS, ...(settings.broker.trim().startsWith('mqtts') && TLS_FIELDS) }) as [
    keyof BrokerSettings,
    string,
  ][];
  const field = (name: keyof MqttSettings, label: string, value: string) => (
    <label key={name} className="field">
      {label}
      <input
        type={name === 'password' ? 'password' : 'text'}
        spellCheck={false}
        autoComplete="off"
        value={value}
        onChange={(event) => setSettings({ ...settings, [name]: event.target.value })}
      />
    </label>
  );

  return (
    <>
      <Switch
        isOn={bridge !== null}
        toggle={() => (bridge ? request('stopBridge', {}) : request('startBridge', { ...broker, payload }))}
      >
        Publish to MQTT
      </Switch>
      {bridge ? (
        <>
          <Counts status={bridge} unit="value" />
          {bridge.refusedCommands > 0 && (
            <p className="warning">{plural(bridge.refusedCommands, 'command')} not sent.</p>
          )}
          <button
            disabled={!link || bridge.commandLink !== null}
            onClick={onClick((id) => request('allowCommands', { link: id }))}
          >
            {bridge.commandLink === null ? 'Send commands from MQTT' : 'Commands are being sent'}
          </button>
          {answer}
        </>
      ) : (
        <label className="field">
          Values as
          <select
            value={payload}
            onChange={(event) => setSettings({ ...settings, payload: event.target.value as PayloadFormat })}
          >
            {Object.entries(PAYLOADS).map(([format, label]) => (
              <option key={format} value={format}>
                {label}
              </option>
            ))}
          </select>
        </label>
      )}
      <Switch
        isOn={sharing !== null}
        toggle={() => (sharing ? request('stopSharing', {}) : request('startSharing', { ...broker, topic }))}
      >
        Share with the pit
      </Switch>
      {sharing ? (
        <>
          <Counts status={sharing} unit="frame" />
          <Failure text={sharing.problem ?? undefined} />
          <p>
            Other laptops open <strong className="address">{sharing.viewerAddress}</strong>
          </p>
          {LOOPBACK.test(sharing.viewerAddress) && (
            <p className="muted">They need this computer's network address as the host.</p>
          )}
        </>
      ) : (
        field('topic', 'Topic for frames', topic)
      )}
      {!(bridge && sharing) && fields.map(([name, label]) => field(name, label, settings[name] ?? ''))}
    </>
  );
}
