import { Composer, isAlias, isMap, isScalar, Lexer, Parser, type CST, type ParsedNode } from 'yaml';
import { plural } from '../../text/plural';
import type { SourceFile } from '../source-file';
import { attempt, MAX_NESTING, refuse, refuseNesting, TreeValue, type TreeNode } from './value';

const MAX_MEGABYTES = 1;
/** With every alias written out. Long text counts as several. */
const MAX_VALUES = 200_000;
const CHARACTERS_OF_VALUE = 32;

/** The parser keeps a stack of its own, but building the document recurses. */
function* parseShallow(source: SourceFile): Generator<CST.Token> {
  const parser = new Parser();
  for (const token of new Lexer().lex(source.text.replace(/\r(?!\n)/g, '\n'))) {
    yield* parser.next(token);
    // The stack also holds the document and the value in hand.
    if (parser.stack.length > MAX_NESTING + 2) refuseNesting(source, parser.offset);
  }
  yield* parser.end();
}

function scalarType(value: unknown): TreeNode['type'] {
  const type = typeof value;
  return type === 'number' || type === 'boolean' || type === 'string' ? type : 'null';
}

/** The keys of a `<<` come first, unless the object has them itself. */
function merge(properties: readonly TreeNode[]): TreeNode[] {
  const keyOf = ({ children }: TreeNode): unknown => children?.[0]?.value;
  const isMerge = (property: TreeNode): boolean =>
    keyOf(property) === '<<' && property.children?.[1]?.type === 'object';
  const own = properties.filter((property) => !isMerge(property));
  const keys = new Set(own.map(keyOf));
  const merged = properties.filter(isMerge).flatMap((property) => property.children?.[1]?.children ?? []);
  return [...merged.filter((property) => !keys.has(keyOf(property))), ...own];
}

/** An alias shares its anchor's tree, and counts as all of it. */
function toTree(source: SourceFile, root: ParsedNode | null, knownTags: readonly string[]): TreeNode {
  const anchors = new Map<string, { tree: TreeNode; values: number }>();
  let values = 0;

  function build(node: Exclude<ParsedNode, { source: string; resolve: unknown }>, offset: number): TreeNode {
    if (isScalar(node)) return { type: scalarType(node.value), offset, value: node.value, written: node.source };
    if (!isMap(node)) return { type: 'array', offset, children: node.items.map((item) => convert(item, offset)) };
    const properties = node.items.map(({ key, value }): TreeNode => {
      const name = convert(key, offset);
      return { type: 'property', offset: name.offset, children: [name, convert(value, name.offset)] };
    });
    return { type: 'object', offset, children: merge(properties) };
  }

  function convert(node: ParsedNode | null, near: number): TreeNode {
    if (!node) return { type: 'null', offset: near };
    const [offset] = node.range;
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor) refuse(source, offset, 'yaml-syntax', `broken YAML: no finished &${node.source} comes before this`);
      if ((values += anchor.values) <= MAX_VALUES) return anchor.tree;
      refuse(source, offset, 'too-large', `aliases make the file over ${plural(MAX_VALUES, 'value')}; use fewer`);
    }
    const tag = node.tag?.replace(/:$/, '');
    if (tag?.startsWith('!') && !knownTags.includes(tag)) {
      const at = Math.max(0, source.text.lastIndexOf(tag, offset));
      source.report('warning', at, 'unknown-tag', `${tag} is no known tag; use one of ${knownTags.join(', ')}`);
    }
    const before = values;
    values += 1 + (isScalar(node) ? Math.floor(node.source.length / CHARACTERS_OF_VALUE) : 0);
    const tree = build(node, offset);
    if (node.anchor) anchors.set(node.anchor, { tree, values: values - before });
    return tree;
  }

  return convert(root, 0);
}

/** Nothing if the file is broken. Tags change nothing, since the keys already say what each item is. */
export function parseYaml(source: SourceFile, knownTags: readonly string[]): TreeValue | undefined {
  if (source.exceeds(MAX_MEGABYTES, 'YAML')) return undefined;
  return attempt(() => {
    const [document, second] = new Composer({ uniqueKeys: false }).compose(
      parseShallow(source),
      true,
      source.text.length,
    );
    const { contents, errors } = document!;
    if (errors[0]) refuse(source, errors[0].pos[0], 'yaml-syntax', `broken YAML: ${errors[0].message}`);
    if (second) refuse(source, second.range[0], 'yaml-syntax', 'a file holds one YAML document; split it here');
    return new TreeValue(source, toTree(source, contents, knownTags), 'the file');
  });
}
