import { Capture } from '../../electron/capture/capture';
import { frameAt } from '../../shared/can/batch';
import { Flag } from '../../shared/can/frame';
import { formatFrame, parseFrameToSend } from '../../shared/can/frame-text';
import { outgoingFrame } from '../../shared/codec/outgoing';

/** A run that keeps what it sees and says. `onFinished` is the test's. */
export function startCapture(onFinished, { isRecorded = false } = {}) {
  const [notices, seen, frames] = [[], [], []];
  const capture = new Capture({ notice: (_, text) => notices.push(text) });
  if (!isRecorded) capture.recordNothing();
  capture.onFrames((batch) => {
    for (let index = 0; index < batch.count; index++) {
      const frame = frameAt(batch, index);
      seen.push((frame.flags & Flag.Sent ? 'sent ' : '') + formatFrame(frame));
      frames.push({ time: batch.time[index], flags: frame.flags, bus: capture.buses[batch.bus[index]].name });
    }
  });
  let closing;
  const close = () => (closing ??= capture.close());
  onFinished(close);
  const status = () => capture.links[0];
  const send = (text) =>
    capture.gate.send({ ...outgoingFrame(parseFrameToSend(text)), to: capture.destination(status().id) });
  return { capture, close, notices, seen, frames, status, send, arm: () => capture.arm(status().id, 'test') };
}
