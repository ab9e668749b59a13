import type { Command } from 'commander';
import type { Frame } from '../../../shared/can/frame';
import { formatFrame } from '../../../shared/can/frame-text';
import { findMessage } from '../../../shared/catalog/find-message';
import type { Catalog, Message } from '../../../shared/catalog/model';
import { assignValues, encodeMessage } from '../../../shared/codec/encode';
import { DEFS_HELP, readDefinitions } from '../arguments';
import { print } from '../terminal';

export const VALUES_HELP = 'one for each signal in order, or name=value';

export interface Encoded {
  readonly catalog: Catalog;
  readonly message: Message;
  readonly frame: Frame;
}

export function encodeWords(defs: string, wanted: string, words: readonly string[]): Encoded {
  const { catalog } = readDefinitions(defs);
  const message = findMessage(catalog, wanted);
  return { catalog, message, frame: encodeMessage(message, assignValues(message, words)) };
}

export function addEncode(program: Command): void {
  program
    .command('encode')
    .description('print the frame of a message, as cansend takes it')
    .argument('<DEFS>', DEFS_HELP)
    .argument('<MESSAGE>', 'a command key, a name, or an ID such as 0x450; BUS/ before it picks a bus')
    .argument('[VALUE...]', VALUES_HELP)
    .action((defs: string, message: string, values: string[]) =>
      print([`${formatFrame(encodeWords(defs, message, values).frame)}\n`]),
    );
}
