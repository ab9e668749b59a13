interface ChoiceProps<Value extends string> {
  label: string;
  value: Value;
  /** The text for each value. */
  options: Record<Value, string>;
  set: (value: Value) => void;
}

export function Choice<Value extends string>({ label, value, options, set }: ChoiceProps<Value>) {
  return (
    <select aria-label={label} title={label} value={value} onChange={(event) => set(event.target.value as Value)}>
      {Object.entries<string>(options).map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}
