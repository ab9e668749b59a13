import { Plug, RotateCw } from 'lucide-react';
import { useCallback, useEffect, useState, type FormEvent } from 'react';
import type { PortList } from '../../shared/api/results';
import { Dialog } from '../components/Dialog';
import { Failure } from '../components/Failure';
import { IconButton } from '../components/IconButton';
import { fileName } from '../components/format';
import { useAttempt } from '../components/use-attempt';
import { request } from '../state/carrier';
import { showDialog } from '../state/dialogs';
import { useStatus } from '../state/status';
import { TelemetryForm } from './TelemetryForm';

const KILOBIT_RATES = [10, 20, 50, 83.333, 100, 125, 250, 500, 750, 800, 1000];
const FD_MEGABIT_RATES = [1, 2, 4, 5, 8];

/** `host:port`, with or without `tcp://`. */
const NETWORK_ADDRESS = /^tcp:|^[^/\\]+:\d+$/i;

/** A USB adapter's address, or else the serial port or network address that is typed. */
interface Device {
  readonly adapter?: string;
  readonly port: string;
}

function addressOf(form: FormData, { adapter, port }: Device): string {
  const options = ['bitrate', 'dataBitrate', 'baud', 'listenOnly'].flatMap((name) => {
    const value = form.get(name);
    return typeof value === 'string' && value ? [`${name}=${value}`] : [];
  });
  const typed = port.trim();
  const target = NETWORK_ADDRESS.test(typed) && !/^tcp:/i.test(typed) ? `tcp://${typed}` : typed;
  return `${adapter ?? `slcan:${target}`}?${options.join('&')}`;
}

const openLink = (address: string) => request('connect', { address }).then(() => showDialog(null));

interface ChoiceProps {
  name: string;
  detail: string;
  isChosen: boolean;
  choose: () => void;
}

function DeviceChoice({ name, detail, isChosen, choose }: ChoiceProps) {
  return (
    <label className="row device">
      <input type="radio" name="device" checked={isChosen} onChange={choose} />
      <strong>{name}</strong> <span className="muted">{detail}</span>
    </label>
  );
}

export function ConnectDialog() {
  const [ports, setPorts] = useState<PortList>();
  const [device, setDevice] = useState<Device>({ port: '' });
  const channels = ports?.adapters.flatMap((driver) => driver.channels) ?? [];
  const missingDrivers = ports?.adapters.filter(({ driverProblem }) => driverProblem) ?? [];
  const definitions = useStatus((status) => status.definitions);
  const wasTelemetry = useStatus((status) => status.lastAddress?.startsWith('lines:') ?? false);
  const [isTelemetry, setTelemetry] = useState(wasTelemetry);
  const { busy, failure, attempt } = useAttempt();

  const refresh = useCallback(() => attempt(request('ports', {}).then(setPorts)), [attempt]);
  useEffect(refresh, [refresh]);

  const connect = (address: string) => attempt(openLink(address));
  function submit(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    connect(addressOf(new FormData(event.currentTarget), device));
  }

  // The form would move under the pointer when the list comes.
  if (!ports && !failure)
    return (
      <Dialog title="Connect to a car">
        <p className="muted">Looking for adapters…</p>
      </Dialog>
    );
  const ways = (
    <div className="row ways" role="group" aria-label="How to connect">
      <button aria-pressed={!isTelemetry} onClick={() => setTelemetry(false)}>
        On the bus
      </button>
      <button aria-pressed={isTelemetry} onClick={() => setTelemetry(true)}>
        Telemetry
      </button>
    </div>
  );
  if (isTelemetry)
    return (
      <Dialog title="Connect to a car">
        {ways}
        <TelemetryForm serialPorts={ports?.serialPorts ?? []} connect={openLink} />
      </Dialog>
    );
  return (
    <Dialog title="Connect to a car">
      {ways}
      <form onSubmit={submit} aria-busy={busy}>
        {Boolean(ports?.interfaces.length) && <h3>SocketCAN</h3>}
        <div className="options">
          {ports?.interfaces.map(({ name, problem }) => (
            <button
              key={name}
              className="interface"
              type="button"
              disabled={busy}
              onClick={() => connect(`socketcan:${name}`)}
            >
              <Plug />
              <strong>{name}</strong> <span className="muted">{problem ?? 'Ready: click to open'}</span>
            </button>
          ))}
        </div>
        <h3 className="row">
          <span className="grow">Adapter</span>
          <IconButton icon={RotateCw} label="Look again" onClick={refresh} />
        </h3>
        <div className="options" role="radiogroup" aria-label="Adapters that were found">
          {channels.map(({ address, name, problem }) => (
            <DeviceChoice
              key={address}
              name={name}
              detail={problem ?? address}
              isChosen={address === device.adapter}
              choose={() => setDevice({ adapter: address, port: '' })}
            />
          ))}
          {ports?.serialPorts.map(({ path, description }) => (
            <DeviceChoice
              key={path}
              name={path}
              detail={`${description || 'Serial port'} (SLCAN)`}
              isChosen={path === device.port}
              choose={() => setDevice({ port: path })}
            />
          ))}
        </div>
        {channels.length + (ports?.serialPorts.length ?? 1) === 0 && (
          <p className="muted">None found. Plug one in and look again, or type its serial port.</p>
        )}
        {missingDrivers.length > 0 && (
          <details>
            <summary>No driver is installed for {missingDrivers.map(({ title }) => title).join(' or ')}</summary>
            {missingDrivers.map(({ title, driverProblem }) => (
              <p key={title}>
                <strong>{title}:</strong> {driverProblem}
              </p>
            ))}
          </details>
        )}
        <label className="field">
          Serial port, or a Wi-Fi adapter's address
          <input
            value={device.port}
            placeholder="/dev/ttyACM0, COM3 or 192.168.4.1:3333"
            spellCheck={false}
            onChange={(event) => setDevice({ port: event.target.value })}
          />
        </label>
        <div className="row">
          <label className="field grow">
            Bit rate
            <select name="bitrate" defaultValue={500_000}>
              {KILOBIT_RATES.map((rate) => (
                <option key={rate} value={Math.round(rate * 1e3)}>
                  {rate} kbit/s
                </option>
              ))}
            </select>
          </label>
          <label className="field grow">
            CAN FD data
            <select name="dataBitrate">
              <option value="">Off</option>
              {FD_MEGABIT_RATES.map((rate) => (
                <option key={rate} value={rate * 1e6}>
                  {rate} Mbit/s
                </option>
              ))}
            </select>
          </label>
          <label className="field grow">
            Serial baud
            <input
              name="baud"
              type="number"
              min={1}
              placeholder="Default"
              disabled={device.adapter !== undefined || NETWORK_ADDRESS.test(device.port.trim())}
            />
          </label>
        </div>
        <label className="row">
          <input type="checkbox" name="listenOnly" value="true" />
          Listen only
        </label>
        <Failure text={failure} />
        <footer>
          <button type="button" disabled={busy} onClick={() => connect('udp:5005')}>
            PER logger (UDP 5005)
          </button>
          {definitions?.paths.map((path, _, { length }) => (
            <button key={path} type="button" disabled={busy} onClick={() => connect(`sim:${path}`)}>
              Simulate {length > 1 ? fileName(path) : 'the loaded definitions'}
            </button>
          ))}
          <button className="primary" disabled={busy || !(device.adapter ?? device.port.trim())}>
            Connect
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
