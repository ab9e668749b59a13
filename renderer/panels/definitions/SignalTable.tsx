import { memo } from 'react';
import { isDecoded, type Message, type Signal } from '../../../shared/catalog/model';
import { indexSignals, templateText } from '../../../shared/catalog/template';
import { formatRange } from '../../../shared/codec/format-value';
import { plural } from '../../../shared/text/plural';
import { tintOf, type SignalViewProps } from './signal-view';

const ORDERS = { little: 'little-endian', big: 'big-endian', swapped: 'bytes swapped' };

function encodingOf(signal: Signal): string {
  const { startBit, length, byteOrder, type, role, factor, divisor, offset, defaultValue, labels, spn } = signal;
  const scaling = [
    factor !== 1 && `× ${factor}`,
    divisor !== 1 && `÷ ${divisor}`,
    offset !== 0 && `${offset < 0 ? '−' : '+'} ${Math.abs(offset)}`,
  ];
  return [
    `${plural(length, 'bit')} from ${startBit}`,
    role !== 'value' && role,
    spn && `SPN ${spn}`,
    ...(isDecoded(signal)
      ? [
          length > 1 && type,
          length > 8 && ORDERS[byteOrder],
          scaling.filter(Boolean).join(' '),
          length > 1 && (type !== 'float' || signal.range) && formatRange(signal),
          defaultValue !== undefined && `default ${defaultValue}`,
          labels?.map(({ raw, text }) => `${raw}\u00a0=\u00a0${text}`).join(', '),
        ]
      : []),
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Only the values change from frame to frame. */
const Documentation = memo(function Documentation({ message, index }: { message: Message; index: number }) {
  const signal = message.signals[index]!;
  const { presentWhen } = signal;
  const channels = message.channels.filter(({ name, signals }) => [...signals, ...indexSignals(name)].includes(index));
  const topics = channels.map(({ name }) => templateText(name)).filter((topic) => topic !== signal.name);
  const texts = new Set(
    channels.flatMap(({ signals, summary, notes }) => (signals.includes(index) ? [summary, notes] : [])),
  );
  const pages = presentWhen?.ranges.map(([from, to]) => (from === to ? from : `${from}–${to}`));
  return (
    <>
      {[...texts].map(
        (text) =>
          text && (
            <p key={text} className="prose">
              {text}
            </p>
          ),
      )}
      {topics.length > 0 && <p className="muted">{topics.join(', ')}</p>}
      <p className="muted">{encodingOf(signal)}</p>
      {presentWhen && (
        <p className="muted">
          when {message.signals[presentWhen.multiplexer]!.name} is {pages?.join(', ')}
        </p>
      )}
    </>
  );
});

export function SignalTable({ message, values, picked, pick }: SignalViewProps) {
  return (
    <ul className="signal-table" aria-label="Signals of the message">
      {message.signals.map((signal, index) => (
        <li key={signal.name} style={tintOf(signal, index)} data-picked={signal.name === picked}>
          <div className="row">
            <button className="quiet grow" title="Show in the bit map" onClick={() => pick(signal.name)}>
              {signal.name}
            </button>
            {isDecoded(signal) && (
              <span className="reading">
                <span className="value">{values.get(signal.name) ?? '–'}</span>{' '}
                <span className="unit">{signal.unit}</span>
              </span>
            )}
          </div>
          <Documentation message={message} index={index} />
        </li>
      ))}
    </ul>
  );
}
