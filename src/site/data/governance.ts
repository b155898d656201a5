import type { Kind } from '../../core/model/kinds.ts';
import { type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import type { Property } from '../../core/resolve/property-values.ts';
import type { VersionSet } from '../../core/resolve/versions.ts';
import { kindRoute } from '../../core/routes.ts';
import type { Listing } from '../../lib/sitemap/pages.ts';
import type { Fact } from './facts.ts';
import { definitionFacts } from './governance-facts.ts';
import { allowedValueUses, type ShownProperty, shownProperties, type ValueUse } from './properties.ts';
import type { Site } from './site.ts';
import { type Tree, Trees } from './tree.ts';
import { VersionHistory, type VersionPlace } from './versions.ts';

/** The kinds that share a tree. */
const TREE_KINDS: readonly (readonly Kind[])[] = [['glossaryNode', 'glossaryTerm'], ['container'], ['domain']];

/** What the pages ask about the glossary, containers, domains, properties and version sets. */
export class GovernancePages {
  readonly #site: Site;
  readonly #histories = new Map<VersionSet, VersionHistory>();
  #trees: Trees | undefined;

  constructor(site: Site) {
    this.#site = site;
  }

  get trees(): Trees {
    this.#trees ??= new Trees(this.#site.catalog);
    return this.#trees;
  }

  /** The tree that heads the list of a kind that nests. */
  treeOf({ route }: Listing): Tree | undefined {
    const kinds = TREE_KINDS.find((group) => group.some((kind) => kindRoute(kind) === route));
    return kinds && this.trees.whole(kinds);
  }

  facts(entity: Entity): Fact[] {
    return definitionFacts(entity, this.#site);
  }

  properties(holder: Entity | Field): ShownProperty[] {
    return shownProperties(holder, this.#site);
  }

  allowedValues(property: Property): ValueUse[] {
    return allowedValueUses(property, this.#site.catalog);
  }

  history(set: VersionSet): VersionHistory {
    const history = this.#histories.get(set) ?? new VersionHistory(set, this.#site.catalog);
    this.#histories.set(set, history);
    return history;
  }

  versionOf(entity: Entity): VersionPlace | undefined {
    if (!isAsset(entity)) return undefined;
    const set = this.#site.catalog.get('versionSet', entity.versioning?.set);
    return set && this.history(set).placeOf(entity);
  }
}
