import { Cable, CarFront, FolderOpen, History } from 'lucide-react';
import { Name } from '../components/Name';
import { chooseAndOpen, showDialog } from '../state/dialogs';
import { act } from '../state/failures';
import { useRecent } from '../state/recent';

const CHOICES = [
  {
    icon: CarFront,
    title: 'Try the demo car',
    text: 'A simulated electric race car. No hardware needed.',
    run: () => act('startDemo', {}),
  },
  {
    icon: Cable,
    title: 'Connect to a car',
    text: 'SocketCAN or an SLCAN adapter. Recording starts at once.',
    run: () => showDialog('connect'),
  },
  {
    icon: FolderOpen,
    title: 'Open a log',
    text: 'A recording, candump, ASC, BLF, TRC, MF4, CSV, pcap and more.',
    run: () => chooseAndOpen('log'),
  },
];

export function Welcome() {
  const recent = useRecent();
  return (
    <div className="welcome">
      <h1>Pitwall</h1>
      <p className="muted">Watch, record and command your car’s CAN buses.</p>
      <div className="choices">
        {CHOICES.map(({ icon: Icon, title, text, run }) => (
          <button key={title} aria-label={title} onClick={run}>
            <Icon />
            <strong>{title}</strong>
            <span className="muted">{text}</span>
          </button>
        ))}
      </div>
      <div className="row recent">
        {recent.map(({ label, title, run }) => (
          <button key={title} className="quiet" title={title} onClick={run}>
            <History />
            <Name text={label} among={recent.map((other) => other.label)} title="" />
          </button>
        ))}
        <button className="quiet accent" onClick={() => showDialog({ tool: 'library' })}>
          All recordings
        </button>
      </div>
      <p className="row">
        <span className="muted">
          To see names and values, load your team’s Odyssey, PER or DBC files, or drop them here.
        </span>
        <button onClick={() => chooseAndOpen('definitionsFolder')}>Load definitions</button>
      </p>
    </div>
  );
}
