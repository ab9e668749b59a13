import type { Handlers, Params, Result } from '../../../shared/api/requests';
import type { BroadcastStatus } from '../../../shared/api/status';
import type { Frame } from '../../../shared/can/frame';
import { formatFrame } from '../../../shared/can/frame-text';
import { parseIdRanges } from '../../../shared/can/hex';
import { BROADCAST_PERIOD_MS, type Catalog } from '../../../shared/catalog/model';
import { keysClash, outgoingFrame, outgoingMessage, type Outgoing } from '../../../shared/codec/outgoing';
import { messageOf, UserError } from '../../../shared/errors';
import type { Capture } from '../../engine/capture';
import { cutLog, rangeOf } from '../../logs/cut';
import type { LogSource } from '../../logs/log-format';
import { openRecordingSource } from '../../logs/recording-source';
import type { Repetition } from '../../transmit/gate';
import { describeOverlap, type Overlap } from '../../transmit/overlap';
import { Replayer } from '../../transmit/replay';
import type { Destination } from '../../transmit/send-queue';
import { SequenceRun } from '../../transmit/sequence';
import { resolveTyped } from '../files';
import type { Session } from '../session';

type Sending =
  | 'arm'
  | 'disarm'
  | 'stopAll'
  | 'stopSending'
  | 'send'
  | 'broadcastDefaults'
  | 'loadSequence'
  | 'runSequence'
  | 'replay'
  | 'allowCommands';

const MOST_NAMED = 3;

/** Each reaches the gate without waiting for anything, so a Stop all that was asked for later also acts later. */
export function sendingHandlers(session: Session, owner: unknown): Handlers<Sending> {
  const { definitions, notices, checklist } = session;

  function capture(): Capture {
    if (!session.capture) throw new UserError('No link is open. Connect first.');
    return session.capture;
  }

  function catalogOf(version: number): Catalog {
    if (version === definitions.version) return definitions.catalog;
    throw new UserError('The definitions have changed, so nothing was sent. Check the command, and send it again.');
  }

  function outgoing({ what }: Params<'send'>): Outgoing {
    if ('frame' in what) return outgoingFrame(what.frame);
    const message = catalogOf(what.catalogVersion).messages[what.message];
    if (!message) throw new UserError('There is no such message.');
    return outgoingMessage(
      message,
      what.values.map((value) => value ?? undefined),
    );
  }

  /** All or none: one that cannot go must not leave half of them running. */
  function plan(link: number, all: readonly Outgoing[]): (Outgoing & { to: Destination })[] {
    const planned = all.map((what) => ({
      ...what,
      to: capture().destinationOf(link, definitions.catalog, what.message),
    }));
    for (const { to, frame } of planned) capture().gate.check(to, frame);
    return planned;
  }

  /** Names our own senders and other nodes at once, since one Send anyway overrides both. */
  function objection(
    planned: readonly { to: Destination; frame: Frame }[],
    own: readonly Overlap[],
    despiteRivals = false,
  ): Result<'send'> {
    const warning = [...new Set(own.slice(0, MOST_NAMED).map(describeOverlap)), capture().rivalsOf(planned)]
      .filter(Boolean)
      .join(' ');
    return warning && !despiteRivals ? { warning } : null;
  }

  function repetitionOf(link: number, key: string): BroadcastStatus | undefined {
    return capture().gate.repetitions.find((running) => running.link === link && keysClash(running.key, key));
  }

  function repeat(
    { to, frame, title, key, message, settings }: Outgoing & { to: Destination },
    timing: Pick<Repetition, 'periodMs' | 'count' | 'values'>,
  ): void {
    const onFailure = (text: string): void => notices.add('error', text, 'unsent');
    capture().gate.repeat(to, frame, { ...timing, title, key, settings, messages: message && [message], onFailure });
    notices.withdraw('stopped');
  }

  return {
    arm({ link }) {
      capture().arm(link, owner);
      session.logFile.write('info', `Armed ${capture().links.find(({ id }) => id === link)?.address}.`);
    },
    disarm: ({ link }) => session.capture?.gate.disarm(link, 'by the user'),
    stopAll: () => session.capture?.gate.stopAll(),
    stopSending: ({ id }) => session.capture?.gate.stop(id),

    async send(params) {
      const { link, what, periodMs, count, despiteRivals } = params;
      const planned = plan(link, [outgoing(params)])[0]!;
      const { gate } = capture();
      if (periodMs !== undefined) gate.checkUnreserved(planned.to, planned);
      // The window's own repeat is updated, and a frame like the repeated one undoes nothing.
      const own = gate
        .overlapsOf([planned])
        .filter(({ repeat, sender }) =>
          periodMs === undefined
            ? !repeat || formatFrame(repeat.frame) !== formatFrame(planned.frame)
            : !repeat || sender !== undefined || !keysClash(repeat.key, planned.key),
        );
      const warning = objection(repetitionOf(link, planned.key) ? [] : [planned], own, despiteRivals);
      if (warning) return warning;
      if (periodMs === undefined) await gate.send(planned.to, planned.frame);
      else repeat(planned, { periodMs, count, values: 'values' in what ? what.values : undefined });
      return null;
    },

    broadcastDefaults({ link, catalogVersion, despiteRivals }) {
      const broadcasts = catalogOf(catalogVersion).messages.filter(({ command }) => command?.mode === 'broadcast');
      const planned = plan(
        link,
        broadcasts.map((message) => outgoingMessage(message, [])).filter(({ key }) => !repetitionOf(link, key)),
      );
      for (const what of planned) capture().gate.checkUnreserved(what.to, what);
      const warning = objection(planned, capture().gate.overlapsOf(planned), despiteRivals);
      if (!warning) for (const what of planned) repeat(what, { periodMs: BROADCAST_PERIOD_MS });
      return warning;
    },

    loadSequence: ({ path }) => void checklist.load(resolveTyped(path), definitions.catalog),

    runSequence({ link, despiteRivals }) {
      const { path, steps } = checklist.confirm(definitions.catalog);
      const run = new SequenceRun(path, steps, capture(), link, definitions.catalog);
      const warning = objection(run.planned, capture().gate.overlapsOf(run.planned), despiteRivals);
      if (!warning) void notices.ofFailure(checklist.follow(run));
      return warning;
    },

    async replay({ link, source, range, buses, ids, speed, loops, despiteRivals }) {
      const { timeline } = session.viewer;
      if (timeline?.source !== source)
        throw new UserError('Another recording is on the timeline now, so nothing was sent.');
      // A running recording would otherwise grow by its own replay.
      const cut = { to: timeline.end, ...range, buses, ids: ids?.trim() ? parseIdRanges(ids) : undefined };
      const withLog = async (use: (log: LogSource) => Promise<void>): Promise<void> => {
        const recording = openRecordingSource(timeline.path, { range: rangeOf(cut, null) });
        await use(cutLog(recording, cut)).finally(() => void recording.close());
      };
      const replayer = new Replayer({ title: timeline.title, withLog, speed, loops }, capture(), link);
      const planned = await replayer.survey();
      const warning = objection(planned, replayer.overlaps, despiteRivals);
      if (warning) replayer.cancel();
      else {
        replayer.play().then(
          (hasFinished) => {
            if (hasFinished)
              notices.add('info', [`The replay of ${timeline.title} has ended.`, ...replayer.warnings].join(' '));
          },
          (error: unknown) => notices.add('error', `The replay has stopped: ${messageOf(error)}`),
        );
      }
      return warning;
    },

    allowCommands({ link }) {
      if (!session.bridging.bridge) throw new UserError('The bridge is off. Switch it on first.');
      session.bridging.bridge.allowCommands(capture(), link);
    },
  };
}
