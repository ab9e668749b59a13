import { formatCount } from '../../components/format';
import { act } from '../../state/failures';
import { useStatus } from '../../state/status';

export function Broadcasts() {
  const broadcasts = useStatus((status) => status.broadcasts);
  const links = useStatus((status) => status.links);
  return (
    <div className="broadcasts">
      <h3>Being sent</h3>
      {broadcasts.length === 0 && <p className="muted">Nothing is being sent.</p>}
      <ul aria-label="Running broadcasts">
        {broadcasts.map(({ id, link, title, frame, periodMs, sentCount }) => (
          <li key={id} className="row">
            <div className="grow">
              <strong>{title}</strong> <code>{frame}</code>
              <p className="muted">
                {links.find((other) => other.id === link)?.buses.join(', ')} · every {periodMs} ms ·{' '}
                {formatCount(sentCount)} sent
              </p>
            </div>
            <button aria-label={`Stop ${title}`} onClick={() => act('stopBroadcast', { id })}>
              Stop
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
