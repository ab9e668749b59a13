import type { Message, Signal } from '../../../shared/catalog/model';
import { fallbackValue } from '../../../shared/codec/encode';
import { formatRange, labelOf } from '../../../shared/codec/format-value';
import { inputText } from '../../../shared/codec/input-texts';
import { rawRange } from '../../../shared/codec/scaling';

const MOST_CHOICES = 512;
const OTHER = 'other';

interface SignalInputProps {
  message: Message;
  index: number;
  text: string;
  /** What the text, or the default, comes to. */
  raw: number | bigint | undefined;
  setText: (text: string) => void;
}

/** A multiplexer's pages, and a signal's labels. */
function choicesOf({ signals }: Message, index: number): Map<bigint, string> {
  const signal = signals[index]!;
  const pages = signals.flatMap(({ presentWhen }) =>
    presentWhen?.multiplexer === index ? presentWhen.ranges.map(([first]) => BigInt(first)) : [],
  );
  const [lowest, highest] = rawRange(signal);
  const named = [
    ...pages.map((raw) => [raw, `Page ${raw}`] as const),
    ...(signal.labels ?? []).map(
      ({ raw, text }) => [raw, `${text} (${inputText(signal, raw).replace(/e0$/, '')})`] as const,
    ),
  ];
  const usable = signal.type === 'float' ? [] : named.filter(([raw]) => raw >= lowest && raw <= highest);
  return new Map([...new Map(usable)].sort(([a], [b]) => Number(a - b)).slice(0, MOST_CHOICES));
}

function Switch({ signal, raw, setText }: { signal: Signal } & Pick<SignalInputProps, 'raw' | 'setText'>) {
  const isOn = Number(raw) === 1;
  const value = inputText(signal, isOn ? 1n : 0n);
  return (
    <button
      role="switch"
      aria-label={signal.name}
      aria-checked={isOn}
      onClick={() => setText(inputText(signal, isOn || raw === undefined ? 0n : 1n))}
    >
      <span className="clipped">{raw === undefined ? 'Choose' : (labelOf(signal, Number(value)) ?? value)}</span>
    </button>
  );
}

/** A switch for a bit, a list for labels and pages, and else a number with its range. */
export function SignalInput({ message, index, text, raw, setText }: SignalInputProps) {
  const signal = message.signals[index]!;
  const [choices, fallback] = [choicesOf(message, index), fallbackValue(message, signal)];
  const isSwitch = signal.length === 1 && signal.type === 'unsigned';
  const isListed = raw !== undefined && choices.has(BigInt(raw));
  // A number that is being typed may pass through a listed value.
  const hasNumber = !isSwitch && (choices.size === 0 || !isListed || text.startsWith(' '));
  return (
    <div className="input">
      <span className="clipped" title={signal.name}>
        {signal.name}
      </span>
      {isSwitch && <Switch signal={signal} raw={raw} setText={setText} />}
      {!isSwitch && choices.size > 0 && (
        <select
          aria-label={hasNumber ? `Choices of ${signal.name}` : signal.name}
          value={hasNumber ? OTHER : String(raw)}
          onChange={({ target: { value } }) => setText(value === OTHER ? ` ${text}` : inputText(signal, BigInt(value)))}
        >
          {[...choices].map(([choice, name]) => (
            <option key={choice} value={String(choice)}>
              {name}
            </option>
          ))}
          <option value={OTHER}>A number…</option>
        </select>
      )}
      {hasNumber && (
        <>
          <input
            aria-label={signal.name}
            aria-invalid={raw === undefined && text.trim() !== ''}
            inputMode="decimal"
            value={text.trimStart()}
            placeholder={String(fallback ?? 'required')}
            onChange={({ target: { value } }) => setText(choices.size > 0 ? ` ${value}` : value)}
          />
          <small className="muted">
            {formatRange(signal)}
            {fallback !== undefined && ` · default ${fallback}`}
          </small>
        </>
      )}
    </div>
  );
}
