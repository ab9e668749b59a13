import { useKnownSeries } from '../state/series';

/** Marks a series that a panel names, but that is not there or has had no value. */
export function MissingTag({ id, hasNoData }: { id: string | undefined; hasNoData?: boolean }) {
  const { infoOf, expand } = useKnownSeries();
  const onBuses = id === undefined ? [] : expand(id);
  if (onBuses.length > 1) {
    return (
      <span className="tag danger" title={`Choose ${onBuses.join(' or ')}`}>
        on {onBuses.length} buses: choose one
      </span>
    );
  }
  if (id === undefined) return null;
  if (!infoOf(id)) {
    return (
      <span className="tag danger" title={`Neither the definitions nor this run have ${id}`}>
        missing
      </span>
    );
  }
  return (
    hasNoData && (
      <span className="tag" title={`${id} is defined, but has no value in this run`}>
        no data
      </span>
    )
  );
}
