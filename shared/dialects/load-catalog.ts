import { hexId } from '../can/hex';
import { formatPosition, type Diagnostic } from '../catalog/diagnostic';
import type { Catalog, Message } from '../catalog/model';
import { decodeText, isUnicode } from '../text/encoding';
import type { Dialect } from './dialect';
import { odyssey } from './odyssey/odyssey';
import { SourceFile, type DefinitionFile } from './source-file';

export const DIALECTS: readonly Dialect[] = [odyssey];

export const WHAT_IS_READ = `Pitwall reads ${DIALECTS.map((dialect) => dialect.description).join('; ')}`;

function toSource({ path, content }: DefinitionFile): SourceFile {
  const source = new SourceFile(path, decodeText(content));
  // A lone ° or é is surely Windows-1252. Runs of such letters are what other code pages turn into.
  const doubtful = isUnicode(content) ? -1 : source.text.search(/\P{ASCII}{2}/u);
  if (doubtful >= 0) {
    source.report(
      'warning',
      doubtful,
      'encoding',
      'this was read as Windows-1252, and may be garbled; save the file as UTF-8',
    );
  }
  return source;
}

function findRepeats(messages: readonly Message[]): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const owners = new Map<string, Message>();
  const claim = (message: Message, what: string, rule: string, outcome: string): void => {
    const owner = owners.get(what);
    if (!owner) return void owners.set(what, message);
    const text = `${what} is already used at ${formatPosition(owner.position)}, ${outcome}; change one of them`;
    diagnostics.push({ ...message.position, severity: 'error', rule, message: text });
  };
  for (const message of messages) {
    const { id, extended, bus, command } = message;
    claim(message, `ID 0x${hexId(id, extended)} of bus ${bus}`, 'duplicate-id', 'which decodes its frames');
    if (command) claim(message, `the command key "${command.key}"`, 'duplicate-key', 'so it names neither');
  }
  return diagnostics;
}

/** Never throws for what is in a file: a problem costs the smallest part that it makes unclear, and is listed. */
export function loadCatalog(files: readonly DefinitionFile[]): Catalog {
  const sources = files.map(toSource);
  const dialectOf = sources.map((source) => DIALECTS.find((dialect) => dialect.recognises(source)));
  const parts = DIALECTS.flatMap((dialect) => {
    const own = sources.filter((_, index) => dialectOf[index] === dialect);
    return own.length > 0 ? dialect.read(own) : [];
  });
  for (const source of sources.filter((_, index) => !dialectOf[index])) {
    source.report('warning', 0, 'not-definitions', `this file holds no definitions, and is left out. ${WHAT_IS_READ}`);
  }

  const messages = parts.flatMap((part) => part.messages);
  return {
    buses: parts.flatMap((part) => part.buses),
    messages,
    diagnostics: [...sources.flatMap((source) => source.diagnostics), ...findRepeats(messages)],
  };
}
