import { byPath } from '../../../shared/text/path-order';
import type { SeriesInfo } from '../../../shared/api/results';
import { holdingWords } from '../../components/search';

export interface TreeNode {
  /** A folder's ends in `/`, because a topic can be both a series and the start of others. */
  readonly key: string;
  readonly label: string;
  readonly depth: number;
  readonly series?: SeriesInfo;
  readonly children: TreeNode[];
}

/** The tree of the series whose path holds every word of `search`. */
export function buildTree(list: readonly SeriesInfo[], search: string): TreeNode[] {
  const matching = holdingWords(list, search, ({ id }) => id);
  const roots: TreeNode[] = [];
  const folders = new Map<string, TreeNode[]>();

  for (const series of matching.sort((a, b) => byPath(a.id, b.id))) {
    const levels = series.id.split('/');
    const name = levels.pop()!;
    let siblings = roots;
    let key = '';
    for (const [depth, label] of levels.entries()) {
      key += `${label}/`;
      if (!folders.has(key)) {
        const children: TreeNode[] = [];
        folders.set(key, children);
        siblings.push({ key, label, depth, children });
      }
      siblings = folders.get(key)!;
    }
    const label = series.sent ? name.replace(/ \(sent\)$/, '') : name;
    siblings.push({ key: series.id, label, depth: levels.length, series, children: [] });
  }
  return roots;
}

export function visibleRows(nodes: readonly TreeNode[], isOpen: (folder: TreeNode) => boolean): TreeNode[] {
  return nodes.flatMap((node) => (!node.series && isOpen(node) ? [node, ...visibleRows(node.children, isOpen)] : node));
}
