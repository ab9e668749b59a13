import { Fragment } from 'react';
import { MAX_FD_LENGTH } from '../../../shared/can/frame';
import { hex } from '../../../shared/can/hex';
import { isDecoded } from '../../../shared/catalog/model';
import { bytesNeeded } from '../../../shared/codec/bit-runs';
import { BITS, cell, piecesOf } from '../../components/bit-grid';
import { Name } from '../../components/Name';
import { pageToDraw, tintOf, type SignalViewProps } from './signal-view';

export function BitMap({ data, pick, ...view }: SignalViewProps & { data: Uint8Array | undefined }) {
  const { message, values, picked } = view;
  const drawn = pageToDraw(view);
  const bytes = Math.min(MAX_FD_LENGTH, Math.max(message.length, ...drawn.map(bytesNeeded)));
  if (bytes === 0) return null;
  const names = drawn.map(({ name }) => name);

  return (
    <div className="bit-map" role="img" aria-label={`Bit map of ${message.name}`}>
      {BITS.map((bit) => (
        <small key={bit} className="muted" style={cell(-1, bit)}>
          {bit}
        </small>
      ))}
      {Array.from({ length: bytes }, (_, byte) => (
        <Fragment key={byte}>
          <small className={byte < message.length ? 'muted' : 'danger'} style={cell(byte, 8)}>
            {byte}
          </small>
          {BITS.map((bit) => (
            <code key={bit} className="bit" style={cell(byte, bit)}>
              {data?.[byte] !== undefined && (data[byte] >> bit) & 1}
            </code>
          ))}
          <code style={cell(byte, -1)}>{data?.[byte] !== undefined && hex(data[byte], 2)}</code>
        </Fragment>
      ))}
      {drawn.map((signal) => {
        const pieces = piecesOf(signal, bytes);
        const widest = pieces.find(({ width }) => pieces.every((other) => other.width <= width));
        const [name, value] = [isDecoded(signal) ? signal.name : signal.role, values.get(signal.name)];
        return pieces.map((piece) => (
          <div
            key={`${signal.name} ${piece.byte}`}
            className="piece"
            data-picked={signal.name === picked}
            title={value === undefined ? name : `${name} = ${value} ${signal.unit}`}
            style={{
              ...cell(piece.byte, piece.highest, piece.width),
              ...tintOf(signal, message.signals.indexOf(signal)),
            }}
            onClick={() => pick(signal.name)}
          >
            <Name className={piece === widest ? '' : 'muted'} text={name} among={names} title="" />{' '}
            {piece === widest && piece.width > 2 && value !== undefined && (
              <span className="value">
                {value} <span className="unit">{signal.unit}</span>
              </span>
            )}
          </div>
        ));
      })}
    </div>
  );
}
