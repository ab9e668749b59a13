import { formatCount } from '../../components/format';

const MOST_LISTED = 1000;

export function Listing({ title, lines }: { title: string; lines: readonly string[] }) {
  if (lines.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} · {formatCount(lines.length)}
      </h3>
      <ul className="listing" tabIndex={0}>
        {lines.slice(0, MOST_LISTED).map((line, place) => (
          <li key={place}>{line}</li>
        ))}
        {lines.length > MOST_LISTED && <li className="muted">The command line lists the rest.</li>}
      </ul>
    </section>
  );
}
