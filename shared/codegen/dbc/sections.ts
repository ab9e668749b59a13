import type { KnownAttribute } from '../../dialects/dbc/database';
import { SYMBOLS } from '../../dialects/dbc/scanner';
import type { Lines } from '../lines';

export const FRAME_FORMATS = [
  'StandardCAN',
  'ExtendedCAN',
  'reserved',
  'J1939PG',
  ...Array<string>(10).fill('reserved'),
  'StandardCAN_FD',
  'ExtendedCAN_FD',
];

const STRING = ['STRING ', '""'] as const;

/** What each attribute is on, its type, and its default. */
const ATTRIBUTES: Record<Exclude<KnownAttribute, 'ProtocolType'>, readonly [string, string, string]> = {
  DBName: ['', ...STRING],
  BusType: ['', ...STRING],
  Baudrate: ['', 'INT 0 2147483647', '0'],
  SystemNodeLongSymbol: ['BU_ ', ...STRING],
  SystemMessageLongSymbol: ['BO_ ', ...STRING],
  GenMsgCycleTime: ['BO_ ', 'INT 0 2147483647', '0'],
  GenMsgSendType: ['BO_ ', ...STRING],
  VFrameFormat: ['BO_ ', `ENUM ${FRAME_FORMATS.map((label) => `"${label}"`).join(',')}`, '"StandardCAN"'],
  CANFD_BRS: ['BO_ ', 'ENUM "0","1"', '"1"'],
  PitwallPartlyKnown: ['BO_ ', 'INT 0 1', '0'],
  SystemSignalLongSymbol: ['SG_ ', ...STRING],
  GenSigStartValue: ['SG_ ', 'FLOAT -1.7E+308 1.7E+308', '0'],
  SPN: ['SG_ ', 'INT 0 524287', '0'],
};

type Attribute = keyof typeof ATTRIBUTES;

/** Gathers statements, and gives them in the order that strict readers demand. */
export class Sections {
  readonly messages: string[] = [];
  readonly senders: string[] = [];
  readonly comments: string[] = [];
  readonly labels: string[] = [];
  readonly valueTypes: string[] = [];
  readonly selections: string[] = [];
  private readonly values: string[] = [];
  private readonly used = new Set<string>();

  /** `target` is such as `BO_ 256`, or empty for the file. */
  set(attribute: Attribute, target: string, value: string | number | bigint): void {
    this.used.add(attribute);
    this.values.push(`BA_ "${attribute}" ${target && `${target} `}${value};`);
  }

  /** Declares an attribute that every object has the default of. */
  declare(attribute: Attribute): void {
    this.used.add(attribute);
  }

  lines(nodes: readonly string[]): Lines {
    const attributes = Object.entries(ATTRIBUTES).filter(([name]) => this.used.has(name));
    return [
      ['VERSION ""', '', 'NS_ :', SYMBOLS.map((symbol) => `\t${symbol}`), '', 'BS_:', '', ['BU_:', ...nodes].join(' ')],
      [this.messages, '', this.senders, '', this.comments, ''],
      attributes.map(([name, [owner, type]]) => `BA_DEF_ ${owner}"${name}" ${type};`),
      attributes.map(([name, [, , fallback]]) => `BA_DEF_DEF_ "${name}" ${fallback};`),
      [this.values, '', this.labels, '', this.valueTypes, '', this.selections],
    ];
  }
}
