import { Flag } from '../../../shared/can/frame';

/** Which bit of a format's own marks says what of an FD frame. */
export interface FdBits {
  readonly Fd: number;
  readonly BitRateSwitch: number;
  readonly ErrorState: number;
}

/** Of ASC's CANFD lines, and of BLF's objects of type 101. */
export const VectorBit = { Remote: 0x10, Fd: 0x1000, BitRateSwitch: 0x2000, ErrorState: 0x4000 };

/** The flags of an FD frame that has these marks. */
export function fdFlags(marks: number, bits: FdBits): number {
  return (
    Flag.Fd |
    (marks & bits.BitRateSwitch ? Flag.BitRateSwitch : 0) |
    (marks & bits.ErrorState ? Flag.ErrorStateIndicator : 0)
  );
}

/** The marks of an FD frame that has these flags. */
export function fdMarks(flags: number, bits: FdBits): number {
  return (
    bits.Fd |
    (flags & Flag.BitRateSwitch ? bits.BitRateSwitch : 0) |
    (flags & Flag.ErrorStateIndicator ? bits.ErrorState : 0)
  );
}
