import type { Dialect } from '../dialect';
import type { SourceFile } from '../source-file';
import { outlineOf, parseJson } from '../tree/json';
import { attempt, type TreeValue } from '../tree/value';
import { parseYaml } from '../tree/yaml';
import { BUS_NAME, documentsOnly, readMessage } from './message';
import { entryOf, YAML_FILE } from './schema';

const TAGS = ['!Messages', '!CANMsg', '!EncodableCANMsg', '!NetField', '!CANPoint'];

function isYaml({ text }: SourceFile): boolean {
  return /^(?:--- +)?!Messages\b|^ *- +!(?:Encodable)?CANMsg\b/m.test(text);
}

/** A file of another kind, such as a YAML list or an INI file, may open with a bracket too. */
function isJson(source: SourceFile): boolean {
  const outline = outlineOf(source);
  if (/"(?:points|fields)"\s*:/.test(outline)) return true;
  return (
    outline.startsWith('[') && /\.json$/i.test(source.path) && (/"(?:id|desc)"/.test(outline) || !/[\w"]/.test(outline))
  );
}

function messagesOf(source: SourceFile): TreeValue[] | undefined {
  if (!isYaml(source)) return parseJson(source)?.items();
  const root = parseYaml(source, TAGS);
  return root && entryOf(root, YAML_FILE).items('msgs');
}

export const odyssey: Dialect = {
  description: "Odyssey's JSON (a list of messages) and YAML (tagged !Messages)",
  extensions: ['.json', '.yaml', '.yml'],

  recognises: (source) => isYaml(source) || isJson(source),

  read(sources) {
    const entries = sources.flatMap((source) => attempt(() => messagesOf(source)) ?? []);
    const unread = entries.some(documentsOnly) ? ['entries that only document topics'] : [];
    const messages = entries.flatMap((entry) => attempt(() => readMessage(entry)) ?? []);
    return { buses: [{ name: BUS_NAME, bitrate: null, isSeparate: false, unread }], messages };
  },
};
