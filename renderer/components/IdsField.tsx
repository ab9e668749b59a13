/** Which frames of a recording to take. */
export function IdsField({ value, set }: { value: string; set: (ids: string) => void }) {
  return (
    <label className="field">
      IDs
      <input
        placeholder="All, or such as 80, 100-1FF"
        spellCheck={false}
        value={value}
        onChange={(event) => set(event.target.value)}
      />
    </label>
  );
}
