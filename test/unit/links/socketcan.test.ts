import { expect, it } from 'vitest';
import { parseController } from '../../../electron/links/socketcan/controller';
import { describeErrorFrame, stateAfter } from '../../../shared/can/error-frame';

it("reads a controller's state and rates, and finds none in a virtual interface", () => {
  const listing = (linkinfo) => JSON.stringify([{ ifname: 'can0', linkinfo }]);
  const info_data = {
    ctrlmode: ['LISTEN-ONLY', 'FD'],
    state: 'ERROR-PASSIVE',
    bittiming: { bitrate: 500000 },
    data_bittiming: { bitrate: 2000000 },
  };
  expect(parseController(listing({ info_data }))).toEqual({
    state: 'error passive',
    bitrate: 500000,
    dataBitrate: 2000000,
    listensOnly: true,
  });
  expect(parseController(listing({ info_data: { state: 'STOPPED', bittiming_bitrate: 2 ** 32 - 1 } }))).toMatchObject({
    bitrate: null,
    listensOnly: false,
  });
  expect(parseController(listing({ info_kind: 'vcan' }))).toBeUndefined();
});

it.each([
  [0x0a0, [], 'no ACK', undefined],
  [0x204, [0, 0x20], 'error passive', 'error passive'],
  [0x004, [0, 0x05], 'error warning, receive overflow', 'error warning'],
  [0x040, [], 'bus off', 'bus off'],
  [0x088, [0, 0, 0x04], 'stuff error', undefined],
  [0x080, [], 'bus error', undefined],
  [0x100, [], 'controller restarted', 'error active'],
])('puts the error class %d with %j in words', (id, bytes, words, state) => {
  expect([describeErrorFrame(id, Uint8Array.from(bytes)), stateAfter(id, Uint8Array.from(bytes))]).toEqual([
    words,
    state,
  ]);
});
