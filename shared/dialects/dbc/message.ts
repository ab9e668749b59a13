import { MAX_CLASSIC_LENGTH, MAX_EXTENDED_ID, MAX_FD_LENGTH, MAX_STANDARD_ID } from '../../can/frame';
import { idText } from '../../can/hex';
import type { Message } from '../../catalog/model';
import { uniqueNames } from '../../text/unique-names';
import { channelOf } from '../signal-channel';
import type { SourceFile } from '../source-file';
import { properNumberOf, type Database, type DbcMessage } from './database';
import { resolveMultiplexing } from './multiplexing';
import { checkLayout } from './rules';
import { toSignal } from './signal';

/** It parks signals that belong to no frame. */
const PSEUDO_MESSAGE = 'VECTOR__INDEPENDENT_SIG_MSG';

/** For a file that defines `VFrameFormat` as a number. */
const USUAL_FORMATS = new Map([
  ['3', 'J1939PG'],
  ['14', 'StandardCAN_FD'],
  ['15', 'ExtendedCAN_FD'],
]);

export interface DbcFile {
  readonly source: SourceFile;
  readonly database: Database;
  readonly bus: string;
}

/** A message that frames are decoded with. */
export interface Claim {
  readonly file: DbcFile;
  readonly written: DbcMessage;
  readonly name: string;
  readonly id: number;
  readonly extended: boolean;
  readonly isProper: boolean;
}

function toClaim(file: DbcFile, written: DbcMessage): Claim {
  const { number, offset } = written;
  const id = number & MAX_EXTENDED_ID;
  const extended = number > MAX_STANDARD_ID;
  const properNumber = properNumberOf(number);
  if (number !== properNumber) {
    const [rule, flaw] =
      number === id ? ['unflagged-id', 'is over 0x7FF without bit 31'] : ['stray-id-bits', 'has bit 29 or 30 set'];
    const text = `${number} ${flaw}, and is taken as the extended ID ${idText({ id, extended })}; write ${properNumber}`;
    file.source.report('warning', offset, rule, text);
  }
  const name = file.database.attribute(written, 'SystemMessageLongSymbol') || written.name;
  return { file, written, name, id, extended, isProper: number === properNumber };
}

/** Of two messages on one ID the later stands, unless only the earlier spells the ID properly. */
export function claimIds(file: DbcFile): Claim[] {
  const claims = new Map<number, Claim>();
  for (const written of file.database.messages.filter(({ name }) => name !== PSEUDO_MESSAGE)) {
    const claim = toClaim(file, written);
    const key = claim.extended ? ~claim.id : claim.id;
    const earlier = claims.get(key);
    const winner = earlier?.isProper && !claim.isProper ? earlier : claim;
    claims.set(key, winner);
    if (!earlier) continue;
    const place = `${earlier.name} on line ${file.source.positionAt(earlier.written.offset).line}`;
    const text = `ID ${idText(claim)} is already used by ${place}, and only ${winner === claim ? 'this one' : 'that one'} is loaded`;
    file.source.report('warning', written.offset, 'duplicate-id', `${text}; change one of them`, {
      leftOut: true,
      affectsValues: true,
    });
  }
  return [...claims.values()];
}

function readSignals({ file, written }: Claim, folder: string): Pick<Message, 'signals' | 'channels'> {
  const { source, database } = file;
  const selections = resolveMultiplexing(source, written);
  const kept = [...selections.keys()];
  const longNames = kept.map((signal) => database.attribute(signal, 'SystemSignalLongSymbol') || signal.name);
  const names = uniqueNames(longNames, (index) => {
    const isRepeat = longNames.indexOf(longNames[index]!) < index;
    return isRepeat ? String(index + 1) : undefined;
  });
  const signals = kept.map((signal, index) => {
    const selection = selections.get(signal);
    const name = names[index]!;
    if (name !== longNames[index]) {
      const text = `${written.name} already has a signal ${longNames[index]}, so this one is called ${name}; rename it`;
      source.report('warning', signal.offset, 'duplicate-signal', text);
    }
    return toSignal(
      source,
      database,
      signal,
      name,
      selection && { multiplexer: kept.indexOf(selection.switch), ranges: selection.ranges },
    );
  });
  checkLayout(signals, written.length, (index, rule, text) =>
    source.report('warning', kept[index]!.offset, rule, text),
  );

  const channels = signals.map((signal, index) => channelOf(folder, signal, index, kept[index]!.comment));
  return { signals, channels };
}

/** `folder` is its place in the signal tree. Nothing if no frame can be that long. */
export function toMessage(claim: Claim, folder: string): Message | undefined {
  const { file, written, name, id, extended } = claim;
  const { source, database, bus } = file;
  const { length, offset } = written;
  const formatValue = database.attribute(written, 'VFrameFormat') ?? '';
  const format = USUAL_FORMATS.get(formatValue) ?? formatValue;
  const protocol = database.attribute(database, 'ProtocolType')?.trim().toUpperCase();
  const isJ1939 = extended && (format === 'J1939PG' || protocol === 'J1939');
  const fd = length <= MAX_FD_LENGTH && (format.endsWith('_FD') || (length > MAX_CLASSIC_LENGTH && !isJ1939));
  if (length > MAX_FD_LENGTH && !isJ1939) {
    const text = `${name} is left out: a frame holds ${MAX_FD_LENGTH} bytes at most; shorten it`;
    return void source.report('warning', offset, 'too-long', text, { leftOut: true });
  }
  const { result, sendProblem } = source.watchSendProblem(() => readSignals(claim, folder));
  const { signals, channels } = result;
  return {
    bus,
    name,
    id,
    extended,
    alsoMatches: isJ1939 ? 'pgn' : undefined,
    fd,
    bitRateSwitch: fd && database.attribute(written, 'CANFD_BRS') !== '0',
    length,
    minimumLength: 0,
    periodMs: database.positiveAttribute(written, 'GenMsgCycleTime'),
    signals,
    channels,
    senders: [...new Set(database.nodeNames(written.senders))],
    receivers: [...new Set(signals.flatMap(({ receivers }) => receivers ?? []))],
    description: written.comment,
    sendType: database.attribute(written, 'GenMsgSendType') || undefined,
    isIncomplete: signals.length < written.signals.length + written.lostSignals.length,
    isPartlyKnown: database.positiveAttribute(written, 'PitwallPartlyKnown') ? true : undefined,
    sendProblem: sendProblem ?? written.sendProblem ?? database.sendProblem,
    position: source.positionAt(offset),
  };
}
