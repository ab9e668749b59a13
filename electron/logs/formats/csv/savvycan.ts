import {
  Flag,
  MAX_CLASSIC_LENGTH,
  MAX_EXTENDED_ID,
  MAX_FD_LENGTH,
  MAX_STANDARD_ID,
} from '../../../../shared/can/frame';
import { CUT_OFF, FEWER_BYTES } from '../../reading/read-lines';
import { flagIn, numberIn, remarkOnRounding, tableReader } from './table';

const data = new Uint8Array(MAX_FD_LENGTH);
const BYTE_HEADINGS = Array.from(data, (_, place) => `d${place + 1}`);

/** A spreadsheet drops leading zeros, and takes `000001E5` for a number, which cannot be undone. */
function hexIn(cell: string | undefined, most: number): number {
  const value = /^(?:0x)?[0-9a-f]{1,8}$/i.test(cell ?? '') ? parseInt(cell!, 16) : NaN;
  return value <= most ? value : NaN;
}

/** They are whole, so a separator before three digits is one of thousands. */
function microsecondsIn(cell = ''): number {
  return numberIn(cell.replace(/^(\d{1,3})[.,'\s](\d{3})$/, '$1$2'));
}

export const savvyCanReader = tableReader(
  'savvycan-csv',
  ['time stamp', 'id', 'extended', 'len'],
  (cells, out, cutHeading) => {
    const time = Math.round(microsecondsIn(cells('time stamp')));
    const id = hexIn(cells('id'), MAX_EXTENDED_ID);
    const isExtended = flagIn(cells('extended'));
    const [bus, length] = [numberIn(cells('bus') ?? '0'), numberIn(cells('len'))];
    if (Number.isNaN(time)) return 'its time is no number';
    remarkOnRounding(cells('time stamp'), out);
    if (Number.isNaN(id)) return 'its ID is not hex; a spreadsheet may have taken it for a number';
    if (
      isExtended === undefined ||
      !(bus >= 0) ||
      !Number.isInteger(bus + length) ||
      length < 0 ||
      length > MAX_FD_LENGTH
    )
      return 'its framing, bus or length cannot be read';

    let count = 0;
    for (; count < length; count++) {
      const byte = hexIn(cells(BYTE_HEADINGS[count]!), 0xff);
      if (Number.isNaN(byte)) break;
      if (cutHeading === BYTE_HEADINGS[count] && cells(cutHeading!)!.length === 1) return CUT_OFF;
      data[count] = byte;
    }
    if (count < Math.min(length, MAX_CLASSIC_LENGTH)) return FEWER_BYTES;
    if (count < length) out.remark('SavvyCAN saved only the first 8 bytes of {}');
    const flags =
      (isExtended || id > MAX_STANDARD_ID ? Flag.Extended : 0) |
      (length > MAX_CLASSIC_LENGTH ? Flag.Fd : 0) |
      (/^tx$/i.test(cells('dir') ?? '') ? Flag.Sent : 0);
    return out.add(time, out.channel(bus + 1), id, flags, data, count);
  },
);
