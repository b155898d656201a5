import type { JsonSchema } from '../core/model/json-schema.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { Dataset } from '../core/resolve/entity.ts';
import type { View } from '../core/resolve/views/view.ts';

/** A dataset with the view that exposes its friendly fields. */
export interface Exposed {
  readonly dataset: Dataset;
  readonly view: View;
}

/** A dataset with its JSON Schema. */
export interface Typed {
  readonly dataset: Dataset;
  readonly schema: JsonSchema;
}

export type Note = (text: string) => void;

/** Something that datasets can be exported to. `Item` is what it needs to know of each. */
export interface ExportTarget<Item = unknown> {
  /** The items that `references` name. With no references, all that this target can export. */
  select(catalog: Catalog, references: readonly string[], note: Note): Item[];
  render(items: readonly Item[], catalog: Catalog, note: Note): string | Promise<string>;
  /** For a target that has aggregates: only the statements that bring them up to date. */
  refresh?(items: readonly Item[]): string;
  /** For a target that can fill a folder with a file for each dataset. */
  fileNameOf?(item: Item): string;
}
