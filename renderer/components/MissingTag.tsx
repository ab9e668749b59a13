import { useKnownSeries } from '../state/series';

/** Marks a series that a panel names, but that is not there. */
export function MissingTag({ id }: { id: string | undefined }) {
  const { infoOf } = useKnownSeries();
  return (
    id !== undefined &&
    !infoOf(id) && (
      <span className="tag danger" title={`Neither the definitions nor this run have ${id}`}>
        missing
      </span>
    )
  );
}
