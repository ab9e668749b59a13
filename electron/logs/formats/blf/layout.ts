export const FILE_SIGNATURE = 'LOGG';
export const OBJECT_SIGNATURE = 'LOBJ';
export const OBJECT_WORD = 0x4a424f4c;

export const FILE_HEADER_BYTES = 144;
export const [START_TIME_AT, STOP_TIME_AT] = [40, 56];
/** What every object starts with; a container's header is no longer. */
export const BASE_HEADER_BYTES = 16;
export const OBJECT_HEADER_BYTES = 32;
/** Where a container's content starts. */
export const CONTAINER_BYTES = 32;

export const ObjectType = {
  Message: 1,
  Error: 2,
  Container: 10,
  ErrorExt: 73,
  Message2: 86,
  FdMessage: 100,
  FdMessage64: 101,
  FdError64: 104,
};
export const Method = { Stored: 0, Zlib: 2 };
export const TimeUnit = { TenMicroseconds: 1, Nanoseconds: 2 };

/** Of types 1, 86 and 100. */
export const MessageBit = { Sent: 0x01, Remote: 0x80 };
/** Of type 100. */
export const FdBit = { Fd: 1, BitRateSwitch: 2, ErrorState: 4 };
export const EXTENDED_BIT = 0x80000000;
