import { Fragment } from 'react';
import type { BitActivity } from '../../../shared/api/analysis';
import { hex } from '../../../shared/can/hex';
import type { BitLayout, Signal } from '../../../shared/catalog/model';
import { bitMask } from '../../../shared/codec/bit-runs';
import { plural } from '../../../shared/text/plural';
import { BITS, cell, piecesOf } from '../../components/bit-grid';
import { heat } from '../../components/heat';
import { moveFocus } from '../../components/move-focus';

const percent = (share: number) => (share === 0 ? '' : share < 0.01 ? '<1 %' : `${Math.round(100 * share)} %`);

interface BitGridProps {
  activity: BitActivity;
  signals: readonly Signal[];
  /** The chosen bits. */
  field: BitLayout | undefined;
  click: (bit: number) => void;
}

export function BitGrid({ activity: { frames, changes, data }, signals, field, click }: BitGridProps) {
  const bytes = changes.length / 8;
  const selected = field ? bitMask(field) : 0n;

  function namesIn(byte: number): string {
    return signals
      .flatMap((signal) =>
        piecesOf(signal, bytes).flatMap((piece) => (piece.byte === byte ? { ...piece, signal } : [])),
      )
      .sort((a, b) => b.highest - a.highest)
      .map(({ signal }) => signal.name)
      .join(', ');
  }

  function drawn(byte: number, bit: number) {
    const number = 8 * byte + bit;
    const [count, value] = [changes[number]!, data?.[byte] === undefined ? '' : (data[byte] >> bit) & 1];
    const share = count / Math.max(1, frames - 1);
    return (
      <button
        key={bit}
        aria-label={`Bit ${number} is ${value}, ${plural(count, 'change')}`}
        title={`Bit ${number}: ${plural(count, 'change')}`}
        aria-pressed={((selected >> BigInt(number)) & 1n) === 1n}
        tabIndex={number === 7 ? 0 : -1}
        // The root spreads the rare changes, which are the telling ones.
        style={{ ...cell(byte, bit), ...(count > 0 && heat(Math.sqrt(share))) }}
        onClick={() => click(number)}
      >
        <code>{value}</code>
        <small data-share={percent(share)} />
      </button>
    );
  }

  return (
    <div className="bit-grid" onKeyDown={moveFocus}>
      {BITS.map((bit) => (
        <small key={bit} style={cell(-1, bit)}>
          {bit}
        </small>
      ))}
      {Array.from({ length: bytes }, (_, byte) => (
        <Fragment key={byte}>
          <small style={cell(byte, 8)}>{byte}</small>
          {BITS.map((bit) => drawn(byte, bit))}
          <span className="clipped" title={namesIn(byte)} style={cell(byte, -1)}>
            <code>{data?.[byte] !== undefined && hex(data[byte], 2)}</code> {namesIn(byte)}
          </span>
        </Fragment>
      ))}
      {signals.flatMap((signal, place) =>
        piecesOf(signal, bytes).map(({ byte, highest, width }, piece, pieces) => (
          <i
            key={`${place} ${byte}`}
            data-signal={signal.name}
            data-first={piece === 0}
            data-last={piece === pieces.length - 1}
            style={cell(byte, highest, width)}
          />
        )),
      )}
    </div>
  );
}
