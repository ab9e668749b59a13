import type { BridgeStatus, BrokerSettings } from '../../../shared/api/bridge';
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

function Counts({ bridge: { brokers, skippedFrames, refusedCommands } }: { bridge: BridgeStatus }) {
  return (
    <ul aria-label="Brokers">
      {brokers
        .filter(({ isUnused }) => !isUnused)
        .map(({ name, isConnected, problem, published, dropped }) => (
          <li key={name}>
            <strong>{name}</strong>{' '}
            <span className={isConnected ? 'good' : 'danger'}>
              {isConnected ? 'connected' : (problem ?? 'connecting')}
            </span>
            <p className="muted">
              {formatCount(published)} values published ·{' '}
              <span className={dropped > 0 ? 'danger' : undefined}>{formatCount(dropped)} dropped</span>
            </p>
          </li>
        ))}
      {skippedFrames > 0 && <li className="danger">{plural(skippedFrames, 'frame')} came too fast to be published.</li>}
      {refusedCommands > 0 && <li className="warning">{plural(refusedCommands, 'command')} not sent.</li>}
    </ul>
  );
}

export function BridgeForm({ link }: { link: LinkStatus | undefined }) {
  const bridge = useStatus((status) => status.bridge);
  const last = useStatus((status) => status.lastBroker);
  const [typed, setSettings] = useKept<BrokerSettings>('broker');
  const settings = typed ?? last ?? { broker: 'mqtt://localhost:1883' };
  const { busy, failure, attempt } = useAttempt();
  const { onClick, answer } = useAsking(link, bridge === null);
  const fields = Object.entries({ ...FIELDS, ...(settings.broker.trim().startsWith('mqtts') && TLS_FIELDS) }) as [
    keyof BrokerSettings,
    string,
  ][];

  return (
    <>
      <button
        role="switch"
        aria-checked={bridge !== null}
        disabled={busy && !bridge}
        onClick={() => attempt(bridge ? request('stopBridge', {}) : request('startBridge', settings))}
      >
        Publish to MQTT
      </button>
      <Failure text={failure} />
      {!bridge &&
        fields.map(([name, label]) => (
          <label key={name} className="field">
            {label}
            <input
              type={name === 'password' ? 'password' : 'text'}
              spellCheck={false}
              autoComplete="off"
              value={settings[name] ?? ''}
              onChange={(event) => setSettings({ ...settings, [name]: event.target.value })}
            />
          </label>
        ))}
      {bridge && (
        <>
          <Counts bridge={bridge} />
          <button
            disabled={!link || bridge.commandLink !== null}
            onClick={onClick((id) => request('allowCommands', { link: id }))}
          >
            {bridge.commandLink === null ? 'Send commands from MQTT' : 'Commands are being sent'}
          </button>
          {answer}
        </>
      )}
    </>
  );
}
