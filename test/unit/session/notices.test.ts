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

it("withdraws a link's warnings with it, and no other link's", () => {
  const notices = new Notices({ write() {} });
  notices.add('warning', 'nearly full', 'slcan:COM1\nnearly full');
  notices.add('error', 'unplugged', 'slcan:COM1');
  notices.add('error', 'unplugged too', 'slcan:COM10');
  expect(textsOf(notices)).toHaveLength(3);
  notices.withdraw('slcan:COM1');
  expect(textsOf(notices)).toEqual(['unplugged too']);
});
