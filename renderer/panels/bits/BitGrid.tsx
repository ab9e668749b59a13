import { Fragment, useState } from 'react';
import { bitSeriesId, LONGEST_FIELD, type FrameSource } from '../../../shared/analysis/bit-series';
import type { BitActivity } from '../../../shared/api/analysis';
import { hex } from '../../../shared/can/hex';
import type { BitLayout, Signal } from '../../../shared/catalog/model';
import { bitMask, mirrorInByte } from '../../../shared/codec/bit-runs';
import { plural } from '../../../shared/text/plural';
import { BITS, cell, piecesOf } from '../../components/bit-grid';
import { Check } from '../../components/Check';
import { Choice } from '../../components/Choice';
import { heat, HeatScale } from '../../components/heat';
import { moveFocus } from '../../components/move-focus';
import { ReadingText } from '../../components/ReadingText';
import { plotSeries } from '../../state/dock';
import { useReadings } from '../../state/series';

type Order = 'little' | 'big';

function layoutBetween(ends: readonly number[], byteOrder: Order): BitLayout {
  const inOrder = byteOrder === 'big' ? mirrorInByte : (bit: number) => bit;
  const [first, last] = [Math.min(...ends.map(inOrder)), Math.max(...ends.map(inOrder))];
  return { startBit: inOrder(first), length: last - first + 1, byteOrder };
}

const percent = (share: number) => (share === 0 ? '' : share < 0.01 ? '<1 %' : `${Math.round(100 * share)} %`);

interface BitGridProps {
  source: FrameSource;
  activity: BitActivity;
  signals: readonly Signal[];
}

export function BitGrid({ source, activity: { frames, changes, data }, signals }: BitGridProps) {
  const [ends, setEnds] = useState<number[]>([]);
  const [order, setOrder] = useState<Order>('little');
  const [isSigned, setIsSigned] = useState(false);
  const field = ends.length > 0 ? layoutBetween(ends, order) : undefined;
  const id = field && field.length <= LONGEST_FIELD ? bitSeriesId({ ...source, ...field, isSigned }) : undefined;
  const reading = useReadings(id ? [id] : [])?.get(id ?? '');
  const [bytes, selected] = [changes.length / 8, field ? bitMask(field) : 0n];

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
        onClick={() => setEnds(ends.length === 1 ? [...ends, number] : [number])}
      >
        <code>{value}</code>
        <small data-share={percent(share)} />
      </button>
    );
  }

  return (
    <>
      <div className="facts" role="group" aria-label="Selection">
        {field ? (
          <>
            <strong>
              {plural(field.length, 'bit')} from {field.startBit}
            </strong>
            <Choice
              label="Byte order"
              value={order}
              options={{ little: 'Little-endian', big: 'Big-endian' }}
              set={setOrder}
            />
            <Check label="Signed" checked={isSigned} set={setIsSigned} />
            <button className="primary" disabled={!id} onClick={() => plotSeries(id!)}>
              Plot
            </button>
            {id ? (
              <ReadingText reading={reading} unit="" />
            ) : (
              <span className="danger">{LONGEST_FIELD} bits at most</span>
            )}
          </>
        ) : (
          <span className="muted">Click a field’s first bit and its last to plot it.</span>
        )}
        <HeatScale from="Changes rarely" to={`always, in ${plural(frames, 'frame')}`} />
      </div>
      <div className="scrolled">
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
              <span className="clipped" style={cell(byte, -1)}>
                <code>{data?.[byte] !== undefined && hex(data[byte], 2)}</code>{' '}
                {signals
                  .flatMap((signal) =>
                    piecesOf(signal, bytes).flatMap((piece) => (piece.byte === byte ? { ...piece, signal } : [])),
                  )
                  .sort((a, b) => b.highest - a.highest)
                  .map(({ signal }) => signal.name)
                  .join(', ')}
              </span>
            </Fragment>
          ))}
          {signals.flatMap((signal) =>
            piecesOf(signal, bytes).map(({ byte, highest, width }, piece, pieces) => (
              <i
                key={`${signal.name} ${byte}`}
                data-signal={signal.name}
                data-first={piece === 0}
                data-last={piece === pieces.length - 1}
                style={cell(byte, highest, width)}
              />
            )),
          )}
        </div>
      </div>
    </>
  );
}
