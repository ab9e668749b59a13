/** Of a table. They stay in view while it scrolls. */
export function Headings({ titles }: { titles: readonly string[] }) {
  return (
    <thead>
      <tr>
        {titles.map((title, place) => (
          <th key={place} className="pinned">
            {title}
          </th>
        ))}
      </tr>
    </thead>
  );
}
