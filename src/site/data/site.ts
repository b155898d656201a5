import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import type { Asset, Dataset, Entity, Field } from '../../core/resolve/entity.ts';
import { schemaRoute } from '../../core/routes.ts';
import { EVENTS_LAYER } from '../../core/store/layout.ts';
import { renderCode, renderName } from '../../lib/markdown/render.ts';
import { MetricColumns } from '../../lib/sitemap/metric-columns.ts';
import { type Brand, brandOf } from './brand.ts';
import { CheckPages } from './checks.ts';
import { fieldsMadeFrom } from './column-lineage.ts';
import { SiteContext } from './context.ts';
import { type RenderedDocs, renderDocs } from './docs-html.ts';
import { factsOf } from './facts.ts';
import { FormPages } from './forms.ts';
import { GovernancePages } from './governance.ts';
import { HistoryPages } from './history.ts';
import { JoinHints } from './joins.ts';
import type { Fact } from './linked.ts';
import { type Query, queryOf } from './query.ts';
import { ReviewPages } from './reviews.ts';
import { SchemaHistories, type SchemaHistory } from './schema-history.ts';
import { type Signal, signalsOf } from './signals.ts';

export interface PublishedSchema extends SchemaHistory {
  readonly url: string;
  /** The file that declares it. */
  readonly source: { readonly path: string; readonly url?: string } | undefined;
}

/** A catalog as a web site: all that the Astro pages ask for, so that they hold no logic. */
export class Site extends SiteContext {
  readonly brand: Brand;
  readonly governance: GovernancePages;
  readonly forms: FormPages;
  readonly reviews: ReviewPages;
  readonly history: HistoryPages;
  readonly joins: JoinHints;
  readonly checks: CheckPages;
  readonly metricColumns: MetricColumns;
  #histories: SchemaHistories | undefined;

  constructor(catalog: Catalog, base: string) {
    super(catalog, base);
    this.brand = brandOf(catalog);
    this.governance = new GovernancePages(this);
    this.forms = new FormPages(this);
    this.reviews = new ReviewPages(this);
    this.history = new HistoryPages(this);
    this.joins = new JoinHints(this);
    this.checks = new CheckPages(this);
    this.metricColumns = new MetricColumns(catalog);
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

  facts(entity: Entity): Fact[] {
    return factsOf(entity, this);
  }

  signals(asset: Asset): Signal[] {
    return signalsOf(asset, this);
  }

  fieldsMadeFrom(dataset: Dataset, field: Field): readonly string[] {
    return fieldsMadeFrom(this.catalog, dataset, field);
  }

  /** A declared dataset's schema with its history, or undefined for any other dataset. Git is read on first use. */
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
}
