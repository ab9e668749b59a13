import type { Catalog } from '../catalog/model';
import type { SourceFile } from './source-file';

/** A family of definition files. Nothing outside this folder knows which one a message came from. */
export interface Dialect {
  /** Completes "Pitwall reads …". */
  readonly description: string;
  /** In lower case. Only files with one of these are looked at in a folder. */
  readonly extensions: readonly string[];
  /** Files that give their bus the same name may still mean different wires. */
  readonly hasLooseBusNames?: boolean;
  /** Goes by content, and claims its own files even when they are broken, so that they get a precise error. */
  recognises(source: SourceFile): boolean;
  /** Gets all its files at once, since they may refer to each other. Problems are reported to the files. */
  read(sources: readonly SourceFile[]): Pick<Catalog, 'buses' | 'messages'> & Partial<Omit<Catalog, 'diagnostics'>>;
}
