import type { Handlers } from '../../shared/api/requests';
import type { Frame } from '../../shared/can/frame';
import { wrongBusFor } from '../../shared/catalog/binding';
import { sendsAlike } from '../../shared/catalog/changes';
import { BROADCAST_PERIOD_MS, type Catalog, type Message } from '../../shared/catalog/model';
import { encodeMessage } from '../../shared/codec/encode';
import { UserError } from '../../shared/errors';
import type { Capture } from '../engine/capture';
import type { Destination } from '../transmit/gate';
import type { Session } from './session';

type Sending = 'arm' | 'disarm' | 'stopAll' | 'send' | 'broadcastDefaults' | 'stopBroadcast';

/** Each reaches the gate without waiting for anything, so a Stop all that was asked for later also acts later. */
export function sendingHandlers(session: Session, owner: unknown): Handlers<Sending> {
  function capture(): Capture {
    if (!session.capture) throw new UserError('No link is open. Connect first.');
    return session.capture;
  }

  function catalogOf(version: number): Catalog {
    if (version === session.definitions.version) return session.definitions.catalog;
    throw new UserError('The definitions have changed, so nothing was sent. Check the command, and send it again.');
  }

  function destination(link: number, message: Message): Destination {
    return capture().destinationOf(link, session.definitions.catalog, message);
  }

  function broadcast(link: number, message: Message, frame: Frame, values?: (string | null)[]): void {
    const { command, name } = message;
    if (command?.mode !== 'broadcast') throw new UserError(`${command?.key ?? name} is no broadcast. Send it once.`);
    capture().gate.repeat(destination(link, message), frame, {
      title: command.key,
      values,
      periodMs: BROADCAST_PERIOD_MS,
      onFailure: (text) => session.notices.add('error', text),
    });
    session.notices.withdraw('stopped');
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
      return repeat ? broadcast(link, message, frame, values) : capture().gate.send(destination(link, message), frame);
    },

    broadcastDefaults({ link, catalogVersion }) {
      const { gate } = capture();
      const running = gate.repetitions.filter((status) => status.link === link).map((status) => status.title);
      const due = catalogOf(catalogVersion)
        .messages.filter(({ command }) => command?.mode === 'broadcast' && !running.includes(command.key))
        .map((message) => ({ message, frame: encodeMessage(message, []) }));
      // All or none: one that cannot go must not leave half of them running.
      for (const { message, frame } of due) gate.check(destination(link, message), frame);
      for (const { message, frame } of due) broadcast(link, message, frame);
    },
  };
}

/** Stops each broadcast whose message is not what it was, or no longer belongs on its link. Returns their titles. */
export function stopOutdated(capture: Capture, before: Catalog, now: Catalog): string[] {
  const outdated = capture.gate.repetitions.filter(({ title, link }) => {
    const [[old, ...oldRivals] = [], [current, ...rivals] = []] = [before, now].map(({ messages }) =>
      messages.filter(({ command }) => command?.key === title),
    );
    if (!old || !current || oldRivals.length + rivals.length > 0 || !sendsAlike(old, current)) return true;
    const buses = capture.busesOf(link);
    return buses.some((bus) => (buses.length === 1 || bus.name === current.bus) && wrongBusFor(now, bus, current));
  });
  for (const { id } of outdated) capture.gate.stop(id);
  return outdated.map(({ title }) => title);
}
