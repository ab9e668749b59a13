import { expect, it, onTestFinished, vi } from 'vitest';
import { Notices } from '../../../electron/session/notices';

const textsOf = (notices) => notices.list.map(({ text }) => text);

it('lets information go by itself, and keeps warnings', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const notices = new Notices({ write() {} });
  notices.add('info', 'Saved');
  notices.add('warning', 'Disarmed');
  expect(textsOf(notices)).toEqual(['Saved', 'Disarmed']);
  vi.advanceTimersByTime(21_000);
  expect(textsOf(notices)).toEqual(['Disarmed']);
});

it('lets no information that has gone push out an error', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const notices = new Notices({ write() {} });
  notices.add('error', 'Frames are lost');
  for (let saves = 0; saves < 6; saves++) {
    vi.advanceTimersByTime(21_000);
    notices.add('info', `Saved ${saves}`);
  }
  expect(textsOf(notices)).toEqual(['Frames are lost', 'Saved 5']);
});

it("withdraws a link's warnings with it, and no other link's", () => {
  const notices = new Notices({ write() {} });
  notices.add('warning', 'nearly full', 'slcan:COM1\nnearly full');
  notices.add('error', 'unplugged', 'slcan:COM1');
  notices.add('error', 'unplugged too', 'slcan:COM10');
  expect(textsOf(notices)).toHaveLength(3);
  notices.withdraw('slcan:COM1');
  expect(textsOf(notices)).toEqual(['unplugged too']);
});
