import type { Episode } from '../../../shared/api/analysis';
import { SECOND } from '../../../shared/text/time';
import { Headings } from '../../components/Headings';
import { pauseAt } from '../../state/cursor';
import { useTimeFormat } from '../../state/time-format';

const MOST_LISTED = 200;

export function AlarmHistory({ episodes }: { episodes: readonly Episode[] }) {
  const format = useTimeFormat();
  return (
    <table className="listed" aria-label="When they latched">
      <Headings titles={['Latched', 'Lasted', 'Alarm', 'Cause']} />
      <tbody>
        {episodes
          .slice(-MOST_LISTED)
          .reverse()
          .map(({ name, cause, from, to }, place) => (
            <tr key={place}>
              <td>
                <button className="quiet accent" onClick={() => pauseAt(from)}>
                  {format(from, 3)}
                </button>
              </td>
              <td>{to === null ? 'still' : `${((to - from) / SECOND).toFixed(3)} s`}</td>
              <td>{name}</td>
              <td className="clipped" title={cause}>
                {cause}
              </td>
            </tr>
          ))}
      </tbody>
    </table>
  );
}
