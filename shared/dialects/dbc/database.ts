import { MAX_EXTENDED_ID, MAX_STANDARD_ID } from '../../can/frame';
import type { BitLayout, Label, MultiplexCondition } from '../../catalog/model';

export const EXTENDED_FLAG = 2 ** 31;
export const NO_NODE = 'Vector__XXX';

export const KNOWN_ATTRIBUTES = [
  'DBName',
  'Baudrate',
  'BusType',
  'ProtocolType',
  'SystemNodeLongSymbol',
  'GenMsgCycleTime',
  'GenMsgSendType',
  'VFrameFormat',
  'CANFD_BRS',
  'SystemMessageLongSymbol',
  'PitwallPartlyKnown',
  'GenSigStartValue',
  'SPN',
  'SystemSignalLongSymbol',
] as const;

export type KnownAttribute = (typeof KNOWN_ATTRIBUTES)[number];

/** The attributes that change what is sent. */
export const SENDING_ATTRIBUTES: readonly KnownAttribute[] = [
  'GenSigStartValue',
  'VFrameFormat',
  'CANFD_BRS',
  'ProtocolType',
];

// A DBC file as it is written. `offset` is a place in its text.

/** What comments and attributes attach to. */
export interface Annotated {
  comment?: string;
  attributes?: Map<string, AttributeValue>;
  /** The first finding about a statement that could have changed what is sent. Of the file, it blocks every message. */
  sendProblem?: string;
}

export interface AttributeValue {
  readonly offset: number;
  /** A number keeps its spelling. */
  readonly text: string;
  readonly isNumber: boolean;
}

export interface DbcSignal extends Annotated, BitLayout {
  readonly offset: number;
  readonly name: string;
  readonly isSigned: boolean;
  readonly factor: number;
  readonly addend: number;
  readonly min: number;
  readonly max: number;
  readonly unit: string;
  readonly receivers: readonly string[];
  /** `M`. */
  readonly isSwitch: boolean;
  /** The 3 of `m3`. */
  readonly page: number | undefined;
  /** From `SG_MUL_VAL_`. */
  selectedBy?: { readonly name: string; readonly ranges: MultiplexCondition['ranges'] };
  isFloat?: boolean;
  labels?: readonly Label[];
  /** A statement about it could not be used, so its values might be wrong. */
  isUnclear?: boolean;
}

export interface DbcMessage extends Annotated {
  readonly offset: number;
  /** As statements refer to it, with bit 31. */
  readonly number: number;
  readonly name: string;
  readonly length: number;
  readonly senders: string[];
  readonly signals: DbcSignal[];
  /** Signals whose `SG_` could not be used. */
  readonly lostSignals: string[];
}

export class Database implements Annotated {
  comment?: string;
  attributes?: Map<string, AttributeValue>;
  sendProblem?: string;
  readonly nodes = new Map<string, Annotated>();
  readonly messages: DbcMessage[] = [];
  /** Also of the `BO_` statements that could not be used. */
  readonly numbers = new Set<number>();
  readonly valueTables = new Map<string, Label[]>();
  /** The labels of each attribute that is an ENUM. */
  readonly enums = new Map<string, string[]>();
  /** The attributes that a `BA_DEF_` declares. */
  readonly declared = new Set<string>();
  /** Kinds of statement and attribute that were passed over. */
  readonly unread = new Set<string>();
  readonly defaults = new Map<string, AttributeValue>();

  /** An object's own value, else the default. An ENUM gives its label. */
  attribute(owner: Annotated, name: KnownAttribute): string | undefined {
    const value = owner.attributes?.get(name) ?? this.defaults.get(name);
    return (value?.isNumber ? this.enums.get(name)?.[Number(value.text)] : undefined) ?? value?.text;
  }

  nodeNames(names: readonly string[]): string[] {
    return names.map((name) => this.nodes.get(name)?.attributes?.get('SystemNodeLongSymbol')?.text || name);
  }

  /** Nothing unless it is above 0. */
  positiveAttribute(owner: Annotated, name: KnownAttribute): number | null {
    const value = Number(this.attribute(owner, name));
    return value > 0 && Number.isFinite(value) ? value : null;
  }
}

export function wholeNumber(numeral: string): bigint | undefined {
  if (/^[+-]?\d{1,40}$/.test(numeral)) return BigInt(numeral);
  return Number.isInteger(Number(numeral)) ? BigInt(Number(numeral)) : undefined;
}

/** A message's number as it should be written: any ID over 0x7FF is extended, and has bit 31 but not 29 or 30. */
export function properNumberOf(number: number): number {
  return number > MAX_STANDARD_ID ? EXTENDED_FLAG + (number & MAX_EXTENDED_ID) : number;
}
