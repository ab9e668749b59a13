import type { LogReader } from '../../log-format';
import { ByteQueue, readRecords } from '../../reading/byte-queue';
import { addPacket, readWord } from './packet';

const [MICROSECONDS, NANOSECONDS] = [0xa1b2c3d4, 0xa1b23c4d];
const [FILE_HEADER_BYTES, PACKET_HEADER_BYTES] = [24, 16];
/** tcpdump's own limit. */
const LONGEST_PACKET = 262_144;
const LONGEST_STEP_SECONDS = 86_400;

const isMagic = (word: number): boolean => word === MICROSECONDS || word === NANOSECONDS;

export const pcapReader: LogReader = {
  name: 'pcap',
  isText: false,
  recognises: (head) => head.length >= 4 && (isMagic(head.readUInt32LE(0)) || isMagic(head.readUInt32BE(0))),

  async *read({ bytes: stream }, out) {
    const queue = new ByteQueue(stream);
    if (!(await queue.need(FILE_HEADER_BYTES))) return out.remark('it ends inside its header');
    const isLittleEndian = isMagic(queue.bytes.readUInt32LE(0));
    const word = (bytes: Buffer, at: number): number => readWord(bytes, at, isLittleEndian);
    const perMicrosecond = word(queue.bytes, 0) === NANOSECONDS ? 1000 : 1;
    const linkType = word(queue.bytes, 20) & 0xffff;
    queue.drop(FILE_HEADER_BYTES);

    let lastSeconds = NaN;
    const size = (bytes: Buffer, at: number, isBehindDamage: boolean): number => {
      const captured = word(bytes, at + 8);
      const isSound =
        captured > 0 &&
        captured <= word(bytes, at + 12) &&
        word(bytes, at + 12) <= LONGEST_PACKET &&
        word(bytes, at + 4) < 1e6 * perMicrosecond;
      // Packets have no marker, so behind damage only a time near the last tells a header from chance.
      const isInStep = !isBehindDamage || !(Math.abs(word(bytes, at) - lastSeconds) > LONGEST_STEP_SECONDS);
      return isSound && isInStep ? PACKET_HEADER_BYTES + captured : 0;
    };
    const read = (bytes: Buffer, at: number, length: number): string | undefined => {
      lastSeconds = word(bytes, at);
      const time = lastSeconds * 1e6 + Math.floor(word(bytes, at + 4) / perMicrosecond);
      const packet = {
        time,
        linkType,
        isLittleEndian,
        isSent: false,
        bus: undefined,
        originalLength: word(bytes, at + 12),
      };
      return addPacket(bytes, at + PACKET_HEADER_BYTES, at + length, packet, out);
    };
    yield* readRecords(queue, { headerBytes: PACKET_HEADER_BYTES, size, read }, out.skipBytes);
  },
};
