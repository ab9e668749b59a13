import { Lock, X, Zap } from 'lucide-react';
import { isSimulated } from '../../shared/api/simulated';
import type { LinkStatus, Reception } from '../../shared/api/status';
import { formatCount } from '../components/format';
import { IconButton } from '../components/IconButton';
import { singleClick } from '../components/single-click';
import { act } from '../state/failures';

/** From this age on, the link counts as silent or behind. */
const OLD_SECONDS = 2;

function Age({ seconds }: { seconds: number | null }) {
  if (seconds === null) return <span className="muted">no frame yet</span>;
  const age = seconds < 1 ? '<1 s' : seconds < 60 ? `${seconds} s` : `${seconds / 60} min`;
  return (
    <span className={seconds >= OLD_SECONDS ? 'age tag warning' : 'age'} title="The age of the newest frame">
      age {age}
    </span>
  );
}

function Losses({ reception: { isSealed, lost, malformed } }: { reception: Reception }) {
  const garbled = `Garbled lines: ${formatCount(malformed)}.`;
  if (isSealed === null) return malformed > 0 && <span className="warning">{formatCount(malformed)} garbled</span>;
  if (!isSealed)
    return (
      <span
        className="muted"
        title={`The lines have no sequence numbers or checksums, so a lost frame or a changed digit is not noticed. ${garbled}`}
      >
        lost: cannot tell
      </span>
    );
  return (
    <span className={lost > 0 ? 'warning' : 'muted'} title={`Counted by the lines' sequence numbers. ${garbled}`}>
      {formatCount(lost)} lost
    </span>
  );
}

function Arming({ link: { id, armed, canSend, reception }, name }: { link: LinkStatus; name: string }) {
  if (reception)
    return (
      <span className="tag" title="Telemetry cannot be armed. Nothing can be sent to the car on it.">
        receive only
      </span>
    );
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
  const { reception } = link;
  const name = link.buses.join(', ') || 'Telemetry';
  const isOld = (reception?.ageSeconds ?? 0) >= OLD_SECONDS;
  return (
    <div
      className="row chip"
      role="group"
      aria-label={`Link ${name}`}
      title={`${link.address}\n${link.device}`}
      data-armed={link.armed}
    >
      <span className={link.problem ? 'danger' : link.hint || isOld ? 'warning' : 'good'} aria-hidden>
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
          {reception && <Age seconds={reception.ageSeconds} />}
          {reception && <Losses reception={reception} />}
          {link.state && link.state !== 'error active' && <span className="tag danger">{link.state}</span>}
          <Arming link={link} name={name} />
        </>
      ) : (
        <>
          <span className="tag danger">lost</span>
          <span className="muted">waiting for it</span>
          {reception && <Age seconds={reception.ageSeconds} />}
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
