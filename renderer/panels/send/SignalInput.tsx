import { Fragment, useState, type ReactNode } from 'react';
import type { Message, Signal } from '../../../shared/catalog/model';
import { defaultIfAny, type Default } from '../../../shared/codec/defaults';
import { formatRange, labelOf } from '../../../shared/codec/format-value';
import { inputText } from '../../../shared/codec/input-texts';
import { rawRange } from '../../../shared/codec/scaling';
import { formatFiller, formatRaw } from '../../../shared/codec/sent-values';
import { Name } from '../../components/Name';
import { textOfChoice } from './draft';

const MOST_CHOICES = 512;
const MAX_INLINE_NAME_LENGTH = 16;
const WORD_BREAK = /(?<=_)|(?<=\p{Ll})(?=\p{Lu})/u;
const OTHER = 'other';

interface SignalInputProps {
  message: Message;
  index: number;
  text: string;
  /** What the text, or the default, comes to. */
  raw: number | bigint | undefined;
  /** It differs from the value that is being sent. */
  isEdited: boolean;
  setText: (text: string) => void;
  /** Remarks, shown under the input. */
  children?: ReactNode;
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

function Switch({
  signal,
  raw,
  setRaw,
}: {
  signal: Signal;
  raw: SignalInputProps['raw'];
  setRaw: (raw: bigint) => void;
}) {
  const rawWhenOn = signal.type === 'signed' ? -1n : 1n;
  const isOn = Number(raw) === Number(rawWhenOn);
  const value = inputText(signal, isOn ? rawWhenOn : 0n);
  return (
    <button
      role="switch"
      aria-label={signal.name}
      aria-checked={isOn}
      onClick={() => setRaw(isOn || raw === undefined ? 0n : rawWhenOn)}
    >
      <Name
        text={raw === undefined ? 'Choose' : (labelOf(signal, Number(value)) ?? value)}
        among={signal.labels?.map(({ text }) => text)}
      />
    </button>
  );
}

/** Long names often differ only at their end, so they get a line of their own and are never cut. */
export function SignalName({ signal: { name } }: { signal: Signal }) {
  return (
    <span data-long={name.length > MAX_INLINE_NAME_LENGTH}>
      {name.split(WORD_BREAK).map((word, place) => (
        <Fragment key={place}>
          {word}
          <wbr />
        </Fragment>
      ))}
    </span>
  );
}

function describeDefault(signal: Signal, { raw, source }: Default): string {
  return `default ${source === 'filler' ? formatFiller(signal, raw) : formatRaw(signal, raw)}`;
}

function placeholderOf(signal: Signal, fallback: Default | undefined): string {
  if (!fallback) return 'required';
  return fallback.source === 'filler' ? 'all ones' : inputText(signal, BigInt(fallback.raw));
}

/** A switch for a bit, a list for labels and pages, and else a number with its range. */
export function SignalInput({ message, index, text, raw, isEdited, setText, children }: SignalInputProps) {
  const signal = message.signals[index]!;
  const choices = choicesOf(message, index);
  const fallback = defaultIfAny(message, signal);
  // A number that is being typed may pass through a listed value, and its field must stay.
  const [isTypingNumber, setIsTypingNumber] = useState(false);
  const isSwitch = signal.length === 1;
  const isListed = raw !== undefined && choices.has(BigInt(raw));
  const hasNumber = !isSwitch && (!isListed || isTypingNumber);

  const setRaw = (chosen: bigint) => setText(textOfChoice(message, signal, chosen));
  function choose(choice: string) {
    setIsTypingNumber(choice === OTHER);
    if (choice !== OTHER) setRaw(BigInt(choice));
  }
  function type(typed: string) {
    setIsTypingNumber(true);
    setText(typed);
  }

  return (
    <div className="input" data-edited={isEdited}>
      <SignalName signal={signal} />
      {isSwitch && <Switch signal={signal} raw={raw} setRaw={setRaw} />}
      {!isSwitch && choices.size > 0 && (
        <select
          aria-label={hasNumber ? `Choices of ${signal.name}` : signal.name}
          value={hasNumber ? OTHER : String(raw)}
          onChange={(event) => choose(event.target.value)}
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
            placeholder={placeholderOf(signal, fallback)}
            onChange={(event) => type(event.target.value)}
          />
          <small className="muted">
            {formatRange(signal)}
            {fallback && ` · ${describeDefault(signal, fallback)}`}
          </small>
        </>
      )}
      {children}
    </div>
  );
}
