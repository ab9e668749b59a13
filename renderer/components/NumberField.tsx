import { useState } from 'react';

interface NumberFieldProps {
  label: string;
  value: number | undefined;
  set: (value: number | undefined) => void;
  /** What it means to leave it empty. */
  placeholder?: string;
  min?: number;
  max?: number;
  step?: number;
}

export function NumberField({ label, value, set, step, ...input }: NumberFieldProps) {
  const [typed, setTyped] = useState<string>();
  return (
    <label className="field number">
      {label}
      <input
        type="number"
        step={step ?? 'any'}
        {...input}
        value={typed ?? value ?? ''}
        onBlur={() => setTyped(undefined)}
        onChange={({ target }) => {
          setTyped(target.value);
          if (target.validity.valid) set(target.value === '' ? undefined : target.valueAsNumber);
        }}
      />
    </label>
  );
}
