import { Lock, X, Zap } from 'lucide-react';
import { isSimulated } from '../../shared/api/simulated';
import type { LinkStatus } from '../../shared/api/status';
import { formatCount } from '../components/format';
import { IconButton } from '../components/IconButton';
import { singleClick } from '../components/single-click';
import { act } from '../state/failures';

function Arming({ link: { id, armed, canSend }, name }: { link: LinkStatus; name: string }) {
  if (!canSend) return <span className="tag">listen only</span>;
  const toggle = armed ? () => act('disarm', { link: id }) : singleClick(() => act('arm', { link: id }));
  return (
    <>
      <span className="row arming">
        {armed ? <Zap /> : <Lock />}
        {armed ? 'ARMED' : 'Disarmed'}
      </span>
      <button aria-label={`${armed ? 'Disarm' : 'Arm'} ${name}`} onClick={toggle}>
        {armed ? 'Disarm' : 'Arm'}
      </button>
    </>
  );
}

export function LinkChip({ link }: { link: LinkStatus }) {
  const name = link.buses.join(', ');
  return (
    <div
      className="row chip"
      role="group"
      aria-label={`Link ${name}`}
      title={`${link.address}\n${link.device}`}
      data-armed={link.armed}
    >
      <span className={link.problem ? 'danger' : link.hint ? 'warning' : 'good'} aria-hidden>
        ●
      </span>
      <strong className="clipped buses" title={name}>
        {name}
      </strong>
      {isSimulated(link.address) && <span className="tag accent">simulated</span>}
      {link.boundTo.length > 0 && <span className="muted clipped buses">{link.boundTo.join(', ')}</span>}
      {link.problem === null ? (
        <>
          <span className="rate">{formatCount(link.framesPerSecond)}/s</span>
          {link.state && link.state !== 'error active' && <span className="tag danger">{link.state}</span>}
          <Arming link={link} name={name} />
        </>
      ) : (
        <>
          <span className="tag danger">lost</span>
          <span className="muted">waiting for it</span>
        </>
      )}
      <IconButton
        icon={X}
        label={`Disconnect ${name}`}
        onClick={singleClick(() => act('disconnect', { link: link.id }))}
      />
    </div>
  );
}
