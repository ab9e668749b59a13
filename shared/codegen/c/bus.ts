import { hex, idText } from '../../can/hex';
import { pgnOf } from '../../can/j1939';
import { aboutMessage, aboutSignal, blankBytes, inUnpackingOrder } from '../firmware';
import { block, type Lines } from '../lines';
import type { GeneratedFile } from '../target';
import { COMMON_HEADER, enumLines } from './common';
import type { CBus, CMessage, CPlan } from './plan';
import {
  coefficients,
  conversions,
  fitsCode,
  initialCode,
  presence,
  presenceCode,
  readCode,
  writeCode,
  type CMember,
} from './signal';
import { comment, declare, define, headerFile, sourceFile, type CFunction } from './syntax';
import { physicalStruct } from './values';

const GUIDE = `/*
 * A struct holds raw values. For each message:
 *   _init         sets the defaults.
 *   _pack         writes _DLC bytes. It fails, and writes none, if size is less or a value is too wide for its bits.
 *   _unpack       fails, and changes nothing, if length is less than _DLC. Members of other pages become 0.
 * For each signal:
 *   _to_physical  scales a raw value.
 *   _to_raw       rounds to the nearest raw value. It fails, and changes nothing, if that is out of range.
 *   _is_present   tells whether its multiplexer selects it.
 */`;

export function busHeader({ stem }: CBus): string {
  return `"${stem}_messages.h"`;
}

export function membersOf(plan: CPlan, planned: CMessage): CMember[] {
  const names = plan.membersOf(planned);
  return planned.signals.map((signal, place) => ({ ...signal, member: names[place]! }));
}

function whenPresent(member: CMember, code: Lines): Lines {
  const condition = presenceCode(member);
  return condition ? block(`if (${condition})`, code) : code;
}

function init({ stem, struct }: CMessage, members: readonly CMember[]): CFunction {
  const assignments = members.map((member) => {
    const value = initialCode(member);
    return value && `data->${member.member} = ${value};`;
  });
  return { prototype: `void ${stem}_init(${struct} *data)`, body: ['pitwall_clear(data, sizeof *data);', assignments] };
}

function pack({ message, stem, macro, struct }: CMessage, members: readonly CMember[]): CFunction {
  const sent = members.filter(({ signal }) => signal.role === 'value');
  const body = [
    sent.length === 0 && '(void)data;',
    message.length > 0 ? `if (size < ${macro}_DLC) return false;` : '(void)size;',
    sent
      .filter(({ hasSpareBits }) => hasSpareBits)
      .map(
        (member) => `if (${[presenceCode(member), `!${fitsCode(member)}`].filter(Boolean).join(' && ')}) return false;`,
      ),
    `pitwall_clear(bytes, ${macro}_DLC);`,
    Array.from(blankBytes(message), (byte, place) => byte > 0 && `bytes[${place}] = 0x${hex(byte, 2)};`),
    sent.map((member) => whenPresent(member, writeCode(member))),
    'return true;',
  ];
  return { prototype: `bool ${stem}_pack(const ${struct} *data, uint8_t *bytes, size_t size)`, body };
}

function unpack({ message, stem, macro, struct }: CMessage, members: readonly CMember[]): CFunction {
  const ordered = inUnpackingOrder(message, members);
  const body = [
    members.length === 0 && '(void)bytes;',
    message.length > 0 ? `if (length < ${macro}_DLC) return false;` : '(void)length;',
    'pitwall_clear(data, sizeof *data);',
    ordered.map((member) => whenPresent(member, `data->${member.member} = ${readCode(member)};`)),
    'return true;',
  ];
  return { prototype: `bool ${stem}_unpack(${struct} *data, const uint8_t *bytes, size_t length)`, body };
}

function declarations({ message, macro, struct, timing }: CMessage, members: readonly CMember[]): Lines {
  const { id, extended, fd, length, alsoMatches } = message;
  const fields = members.map(({ rawType, member, index }) => {
    const about = aboutSignal(message, index);
    return `${rawType} ${member};${about && ` ${comment(about)}`}`;
  });
  return [
    comment(aboutMessage(message)),
    `#define ${macro}_MSG_ID ${idText(message)}u`,
    `#define ${macro}_IS_EXTENDED ${extended}`,
    `#define ${macro}_IS_FD ${fd}`,
    alsoMatches === 'pgn' && `#define ${macro}_PGN ${pgnOf(id)}u`,
    `#define ${macro}_DLC ${length}u`,
    `#define ${macro}_PERIOD_MS ${timing.period}u`,
    `#define ${macro}_STALE_TIMEOUT_MS ${timing.staleAfter}u`,
    members.map(coefficients),
    members.map(({ labels }) => enumLines(labels)),
    block(
      'typedef struct',
      fields.length > 0 ? fields : `uint8_t unused; ${comment('C has no empty struct.')}`,
      `} ${struct};`,
    ),
  ];
}

export function busFiles(plan: CPlan, bus: CBus): GeneratedFile[] {
  const parts = bus.messages.map((planned) => {
    const members = membersOf(plan, planned);
    const ofSignals = members.flatMap((member) => [...presence(planned, member, members), ...conversions(member)]);
    const physical = physicalStruct(planned, members);
    const functions = [
      init(planned, members),
      pack(planned, members),
      unpack(planned, members),
      ...physical.functions,
      ...ofSignals,
    ];
    return {
      header: ['', declarations(planned, members), physical.declaration, functions.map(declare)],
      source: functions.map(define),
    };
  });
  const stem = `${bus.stem}_messages`;
  return [
    headerFile(
      stem,
      [COMMON_HEADER],
      [bus.bus.description && comment(bus.bus.description), GUIDE, parts.map(({ header }) => header)],
    ),
    sourceFile(
      stem,
      parts.map(({ source }) => source),
    ),
  ];
}
