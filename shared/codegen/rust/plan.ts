import type { Bus, Catalog, Label, Message, Signal } from '../../catalog/model';
import { rawRange } from '../../codec/scaling';
import { containerBits, memberPlaces, timingOf } from '../firmware';
import { constantName, Names, pascalCase, snakeCase } from '../names';
import { messagesOf } from '../prune';
import { subjectOf, type Losses } from '../target';

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** Keywords, and what every message has. */
const RESERVED_MEMBERS = words(
  `abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen if impl in
  let loop macro match mod move mut override priv pub ref return self static struct super trait true try type typeof unsafe
  unsized use virtual where while yield clone default encode eq fmt for_each_field ne pack unpack
  ID EXTENDED FD LENGTH PERIOD_MS STALE_TIMEOUT_MS`,
);

const RESERVED_TYPES = words(
  'Bus Clone Copy Debug Default Eq Err Error Field FnMut Frame Message None Ok Option PartialEq Result Self Some',
);

export interface RustSignal {
  readonly signal: Signal;
  readonly index: number;
  readonly name: string;
  readonly type: string;
  readonly labels: readonly (Label & { readonly name: string })[];
}

export interface RustMessage {
  readonly message: Message;
  readonly name: string;
  readonly timing: ReturnType<typeof timingOf>;
  readonly signals: readonly RustSignal[];
}

export interface RustBus {
  readonly bus: Bus;
  readonly name: string;
  readonly messages: readonly RustMessage[];
}

function typeOf(signal: Signal): string {
  if (signal.type === 'float') return `f${signal.length}`;
  if (signal.cType === 'bool' && signal.length === 1 && signal.type === 'unsigned') return 'bool';
  return `${signal.type === 'signed' ? 'i' : 'u'}${containerBits(signal)}`;
}

function planSignals(message: Message, losses: Losses): RustSignal[] {
  const names = new Names((name) => RESERVED_MEMBERS.has(name));
  return memberPlaces(message, losses).map((index) => {
    const signal = message.signals[index]!;
    const claim = (wanted: string, family?: (stem: string) => string[]): string =>
      names.claim(wanted, {
        family,
        onChange: (name) => losses.addRenaming(subjectOf(message, signal), wanted, name),
      });
    const name = claim(snakeCase(signal.name, 'sig'), (stem) => [stem, `set_${stem}`, `has_${stem}`]);
    const [lowest, highest] = signal.type === 'float' ? [-(2n ** 64n), 2n ** 64n] : rawRange(signal);
    const labels = (signal.labels ?? []).flatMap((label) => {
      if (label.raw < lowest || label.raw > highest) {
        losses.add(subjectOf(message, signal), `its label ${label.text} does not fit, and is left out`);
        return [];
      }
      return { ...label, name: claim(constantName(name, label)) };
    });
    return { signal, index, name, type: typeOf(signal), labels };
  });
}

export function planRust(catalog: Catalog, losses: Losses): RustBus[] {
  const [types, buses] = [new Names((name) => RESERVED_TYPES.has(name)), new Names((name) => name === 'Self')];
  const claim = (names: Names, subject: string, wanted: string): string =>
    names.claim(wanted, {
      vary: (stem, number) => stem + number,
      onChange: (name) => losses.addRenaming(subject, wanted, name),
    });
  return catalog.buses.map((bus) => ({
    bus,
    name: claim(buses, bus.name, pascalCase(bus.name, 'bus')),
    messages: messagesOf(catalog, bus.name, losses).map((message) => ({
      message,
      name: claim(types, subjectOf(message), pascalCase(message.name, 'msg')),
      timing: timingOf(message, losses),
      signals: planSignals(message, losses),
    })),
  }));
}
