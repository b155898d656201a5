import type { Kind } from '../../core/model/kinds.ts';
import { parseReference } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { writeFieldPaths } from '../../lib/datahub/fields.ts';
import { Omissions } from '../../lib/datahub/omissions.ts';
import { schemaFieldUrn } from '../../lib/datahub/urns.ts';

/** An entity's aspects by name. An aspect with nothing to export is falsy, and is not sent. */
export type Aspects = Record<string, object | undefined | false | ''>;

/** The state that the functions which build aspects share during one export. */
export class ExportContext {
  readonly catalog: Catalog;
  readonly omissions = new Omissions();
  /**
   * The aspects, by URN, of fields, roles and ownership types, which are entities in DataHub but not in the catalog.
   */
  readonly satellites = new Map<string, Aspects>();
  readonly #fieldPaths = new Map<Dataset, ReadonlyMap<string, string>>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  urn(reference: string | undefined, ...kinds: Kind[]): string | undefined {
    const found = this.catalog.directory.find(reference, oneOf(...kinds));
    return found && this.catalog.directory.urnOf(found);
  }

  urns(references: readonly string[] | undefined, ...kinds: Kind[]): string[] {
    return references?.flatMap((reference) => this.urn(reference, ...kinds) ?? []) ?? [];
  }

  fieldPathsOf(dataset: Dataset): ReadonlyMap<string, string> {
    const paths = this.#fieldPaths.get(dataset) ?? writeFieldPaths(dataset.fields);
    this.#fieldPaths.set(dataset, paths);
    return paths;
  }

  /** The URN of a `dataset#field`. */
  fieldUrn(reference: string | undefined): string | undefined {
    const { name, field = '' } = parseReference(this.catalog.directory.field(reference) ?? '');
    const dataset = this.catalog.get('dataset', name);
    return dataset && schemaFieldUrn(dataset.urn, this.fieldPathsOf(dataset).get(field) ?? field);
  }
}
