import { truncate } from '../../core/model/text.ts';
import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { targetOf } from '../../core/resolve/directory.ts';
import { driftOf } from '../../core/resolve/drift.ts';
import type { Drift } from '../../core/resolve/drift-fields.ts';
import type { Asset, Dataset, Entity, Field } from '../../core/resolve/entity.ts';
import { schemaRoute } from '../../core/routes.ts';
import { EVENTS_LAYER } from '../../core/store/layout.ts';
import { EditLinks } from '../../lib/git/edit-links.ts';
import { plainText, renderCode, renderName, renderProse } from '../../lib/markdown/render.ts';
import { Sitemap } from '../../lib/sitemap/sitemap.ts';
import { type Brand, brandOf } from './brand.ts';
import { fieldsMadeFrom } from './column-lineage.ts';
import { type RenderedDocs, renderDocs } from './docs-html.ts';
import { FormPages } from './forms.ts';
import { GovernancePages } from './governance.ts';
import { popularityRanksOf } from './highlights.ts';
import { HistoryPages } from './history.ts';
import { JoinHints } from './joins.ts';
import { type Query, queryOf } from './query.ts';
import { ReviewPages } from './reviews.ts';
import { SchemaHistories, type SchemaHistory } from './schema-history.ts';
import { type Signal, signalsOf } from './signals.ts';

const SUMMARY_LENGTH = 180;
const ANY_ENTITY = targetOf('dataset any', 'dataset');

export interface PublishedSchema extends SchemaHistory {
  readonly url: string;
  /** The file that declares it. */
  readonly source: { readonly path: string; readonly url?: string } | undefined;
}

/** A catalog as a web site: all that the Astro pages ask for, so that they hold no logic. */
export class Site extends Sitemap {
  readonly title: string;
  readonly brand: Brand;
  /** The place of each dataset that has been queried, the most queried first. */
  readonly popularity: ReadonlyMap<Dataset, number>;
  readonly editLinks: EditLinks;
  readonly governance: GovernancePages;
  readonly forms: FormPages;
  readonly reviews: ReviewPages;
  readonly history: HistoryPages;
  readonly joins: JoinHints;
  readonly #summaries = new Map<Entity, string>();
  #histories: SchemaHistories | undefined;

  constructor(catalog: Catalog, base: string) {
    super(catalog, base);
    this.title = catalog.config.title || 'Data catalog';
    this.brand = brandOf(catalog);
    this.popularity = popularityRanksOf(catalog);
    this.editLinks = new EditLinks(catalog);
    this.governance = new GovernancePages(this);
    this.forms = new FormPages(this);
    this.reviews = new ReviewPages(this);
    this.history = new HistoryPages(this);
    this.joins = new JoinHints(this);
  }

  /** What a `kind:id`, a `dataset#field` or a dataset's id names. */
  locate(reference: string | undefined): Located | undefined {
    return this.catalog.locate(reference, ANY_ENTITY);
  }

  markdown(text: string): string {
    return renderProse(text, { resolveLink: (link) => this.internalUrl(link) });
  }

  /** A name as HTML that breaks, when it must, after a separator and not inside a word. */
  breakable(name: string): string {
    return renderName(name);
  }

  code(text: string, language: string): string {
    return renderCode(text, language);
  }

  query(dataset: Dataset): Query | undefined {
    return queryOf(dataset, this.catalog);
  }

  drift(dataset: Dataset): readonly Drift[] {
    return driftOf(this.catalog, dataset);
  }

  signals(asset: Asset): Signal[] {
    return signalsOf(asset, this);
  }

  fieldsMadeFrom(dataset: Dataset, field: Field): readonly string[] {
    return fieldsMadeFrom(this.catalog, dataset, field);
  }

  /** Undefined for a dataset that is not declared. Git is first asked when one is. */
  schema({ id }: Dataset): PublishedSchema | undefined {
    const declaration = declarationOf(this.catalog, id);
    if (!declaration) return undefined;
    this.#histories ??= new SchemaHistories(this.catalog.stored);
    const { layer, document } = declaration.file;
    const path = document.data.origin?.path;
    // An imported schema's file need not be in this repository.
    const source = path === undefined ? undefined : layer === EVENTS_LAYER ? this.editLinks.forFile(path) : { path };
    return { url: this.base + schemaRoute(id), source, ...this.#histories.of(declaration.schemaFile) };
  }

  docs(entity: Entity): RenderedDocs | undefined {
    return renderDocs(entity, this);
  }

  /** The start of an entity's description, as plain text. */
  summary(entity: Entity): string {
    const summary = this.#summaries.get(entity) ?? truncate(plainText(entity.description), SUMMARY_LENGTH);
    this.#summaries.set(entity, summary);
    return summary;
  }
}
