import type { ExportFormat } from '../api/tools';
import { requireWhole } from '../catalog/diagnostic';
import type { Catalog } from '../catalog/model';
import { toC } from './c/c';
import { toDbc } from './dbc/dbc';
import { toMarkdown } from './markdown';
import { toOdyssey } from './odyssey/odyssey';
import { toRust } from './rust/rust';
import { Losses, type GeneratedFile, type Target } from './target';

const TARGETS: Record<ExportFormat, Target> = {
  c: toC,
  rust: toRust,
  dbc: toDbc,
  odyssey: toOdyssey,
  markdown: toMarkdown,
};

export function generate(catalog: Catalog, format: ExportFormat): { files: GeneratedFile[]; losses: string[] } {
  requireWhole(catalog, 'exported');
  const losses = new Losses();
  const files = TARGETS[format](catalog, losses);
  for (const { name, unread = [] } of catalog.buses) {
    if (unread.length > 0) losses.add(name, `Pitwall does not carry over ${unread.join(', ')}`);
  }
  return { files, losses: losses.lines };
}
