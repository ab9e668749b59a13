import { MATH_FOLDER } from '../../../shared/analysis/names';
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
  /** Its own label and those of its neighbours in the folder. */
  readonly labels: readonly string[];
}

interface Folder {
  readonly children: TreeNode[];
  readonly labels: string[];
}

/** The tree of the series whose path holds every word of `search`. */
export function buildTree(list: readonly SeriesInfo[], search: string): TreeNode[] {
  const matching = holdingWords(list, search, ({ id }) => id);
  const root: Folder = { children: [], labels: [] };
  const folders = new Map<string, Folder>();
  function add({ children, labels }: Folder, node: Omit<TreeNode, 'labels'>): void {
    children.push({ ...node, labels });
    labels.push(node.label);
  }

  for (const series of matching.sort((a, b) => byPath(a.id, b.id))) {
    const levels = series.id.split('/');
    const name = levels.pop()!;
    let folder = root;
    let key = '';
    for (const [depth, label] of levels.entries()) {
      key += `${label}/`;
      if (!folders.has(key)) {
        const children: TreeNode[] = [];
        folders.set(key, { children, labels: [] });
        add(folder, { key, label, depth, children });
      }
      folder = folders.get(key)!;
    }
    const label = series.sent ? name.replace(/ \(sent\)$/, '') : name;
    add(folder, { key: series.id, label, depth: levels.length, series, children: [] });
  }
  return root.children;
}

export function visibleRows(nodes: readonly TreeNode[], isOpen: (folder: TreeNode) => boolean): TreeNode[] {
  return nodes.flatMap((node) => (!node.series && isOpen(node) ? [node, ...visibleRows(node.children, isOpen)] : node));
}

export function countSeries({ series, children }: TreeNode): number {
  return series ? 1 : children.reduce((count, child) => count + countSeries(child), 0);
}

/** Whether a folder is open until the user says otherwise. */
export function startsOpen({ key, depth, children, labels }: TreeNode, isLargeCar: boolean): boolean {
  // Folders of plain values start open below the top level; arrays of folders, such as cells, would bury the rest.
  if (!isLargeCar) return depth === 0 || children.every((child) => child.series);
  // A lone top folder, such as that of a DBC, would be all that there is to see.
  return key === MATH_FOLDER || (depth === 0 && labels.filter((label) => `${label}/` !== MATH_FOLDER).length === 1);
}
