import { truncate } from '../../core/model/text.ts';
import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import { targetOf } from '../../core/resolve/directory.ts';
import { driftOf } from '../../core/resolve/drift.ts';
import type { Drift } from '../../core/resolve/drift-fields.ts';
import type { Dataset, Entity } from '../../core/resolve/entity.ts';
import { EditLinks } from '../../lib/git/edit-links.ts';
import { plainText, renderProse } from '../../lib/markdown/render.ts';
import { Sitemap } from '../../lib/sitemap/sitemap.ts';
import { popularityRanksOf } from './highlights.ts';

const SUMMARY_LENGTH = 180;
const ANY_ENTITY = targetOf('dataset any', 'dataset');

/** A file of the site that is not a page, by its route. Its content is made when it is asked for. */
export type SiteFile = readonly [route: string, content: () => string | Uint8Array];

/** What every part of the site's data can rely on: the catalog, its pages' addresses, and its text as HTML. */
export class SiteContext extends Sitemap {
  readonly title: string;
  /** The rank of each dataset that has been queried, where 1 is the most queried. */
  readonly popularity: ReadonlyMap<Dataset, number>;
  readonly editLinks: EditLinks;
  readonly #summaries = new Map<Entity, string>();

  constructor(catalog: Catalog, base: string) {
    super(catalog, base);
    this.title = catalog.config.title || 'Data catalog';
    this.popularity = popularityRanksOf(catalog);
    this.editLinks = new EditLinks(catalog);
  }

  /** What a `kind:id`, a `dataset#field` or a dataset's id names. */
  locate(reference: string | undefined): Located | undefined {
    return this.catalog.locate(reference, ANY_ENTITY);
  }

  markdown(text: string): string {
    return renderProse(text, { resolveLink: (link) => this.internalUrl(link) });
  }

  drift(dataset: Dataset): readonly Drift[] {
    return driftOf(this.catalog, dataset);
  }

  /** The start of an entity's description, as plain text. */
  summary(entity: Entity): string {
    const summary = this.#summaries.get(entity) ?? truncate(plainText(entity.description), SUMMARY_LENGTH);
    this.#summaries.set(entity, summary);
    return summary;
  }
}
