import type { Handlers } from '../../shared/api/requests';
import type { Frame } from '../../shared/can/frame';
import { BROADCAST_PERIOD_MS, type Catalog, type Message } from '../../shared/catalog/model';
import { encodeMessage } from '../../shared/codec/encode';
import { UserError } from '../../shared/errors';
import type { Capture } from '../engine/capture';
import type { Session } from './session';

type Sending = 'arm' | 'disarm' | 'stopAll' | 'send' | 'broadcastDefaults' | 'stopBroadcast';

/** Each reaches the gate without waiting for anything, so a Stop all that was asked for later also acts later. */
export function sendingHandlers(session: Session, owner: unknown): Handlers<Sending> {
  function capture(): Capture {
    if (!session.capture) throw new UserError('No link is open. Connect first.');
    return session.capture;
  }

  function catalogOf(version: number): Catalog {
    if (session.definitions && version === session.catalogVersion) return session.definitions.catalog;
    throw new UserError('The definitions have changed, so nothing was sent. Check the command, and send it again.');
  }

  function broadcast(link: number, { command, name, bus }: Message, frame: Frame, values?: (string | null)[]): void {
    if (command?.mode !== 'broadcast') throw new UserError(`${command?.key ?? name} is no broadcast. Send it once.`);
    capture().gate.repeat(capture().destination(link, bus), frame, {
      title: command.key,
      values,
      periodMs: BROADCAST_PERIOD_MS,
      onFailure: (text) => session.notice('error', text),
    });
  }

  return {
    arm: ({ link }) => capture().arm(link, owner),
    disarm: ({ link }) => session.capture?.gate.disarm(link, 'by the user'),
    stopAll: () => session.capture?.gate.stopAll(),
    stopBroadcast: ({ id }) => session.capture?.gate.stop(id),

    send({ link, catalogVersion, message: index, values, repeat }) {
      const message = catalogOf(catalogVersion).messages[index];
      if (!message) throw new UserError('There is no such command.');
      const frame = encodeMessage(
        message,
        values.map((value) => value ?? undefined),
      );
      return repeat
        ? broadcast(link, message, frame, values)
        : capture().gate.send(capture().destination(link, message.bus), frame);
    },

    broadcastDefaults({ link, catalogVersion }) {
      const { gate } = capture();
      const running = gate.repetitions.filter((status) => status.link === link).map((status) => status.title);
      const due = catalogOf(catalogVersion)
        .messages.filter(({ command }) => command?.mode === 'broadcast' && !running.includes(command.key))
        .map((message) => ({ message, frame: encodeMessage(message, []) }));
      // All or none: one that cannot go must not leave half of them running.
      for (const { message, frame } of due) gate.check(capture().destination(link, message.bus), frame);
      for (const { message, frame } of due) broadcast(link, message, frame);
    },
  };
}
