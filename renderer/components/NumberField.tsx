import { useState } from 'react';

interface Bounds {
  min?: number;
  max?: number;
  isWhole?: boolean;
}

interface NumberFieldProps extends Bounds {
  label: string;
  value: number | undefined;
  set: (value: number | undefined) => void;
  /** What it means to leave it empty. */
  placeholder?: string;
}

function problemOf(text: string, { min = -Infinity, max = Infinity, isWhole }: Bounds): string {
  const value = Number(text);
  if (text.trim() === '') return '';
  if (!Number.isFinite(value)) return 'Type a number, with a point for decimals.';
  if (isWhole && !Number.isInteger(value)) return 'Type a whole number.';
  return value < min || value > max ? `Type a number from ${min} to ${max}.` : '';
}

/** A text field, since the browser's number field drops a comma and so reads 4,2 as 42. */
export function NumberField({ label, value, set, placeholder, ...bounds }: NumberFieldProps) {
  const [typed, setTyped] = useState<string>();
  const problem = problemOf(typed ?? '', bounds);
  return (
    <label className="field number">
      {label}
      <input
        ref={(input) => input?.setCustomValidity(problem)}
        aria-invalid={problem !== ''}
        title={problem || undefined}
        placeholder={placeholder}
        value={typed ?? value ?? ''}
        onBlur={() => problem || setTyped(undefined)}
        onChange={({ target: { value: text } }) => {
          setTyped(text);
          if (!problemOf(text, bounds)) set(text.trim() === '' ? undefined : Number(text));
        }}
      />
    </label>
  );
}
