import type { Finding, Rule } from '../../core/model/finding.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';

/** One pass over the catalog, and the rules that it can find broken. */
export interface Check {
  readonly rules: readonly Rule[];
  run(catalog: Catalog): Iterable<Finding>;
}
