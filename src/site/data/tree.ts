import { KIND_INFO, KINDS, type Kind } from '../../core/model/kinds.ts';
import { compareText, count } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { topDown } from '../../core/resolve/hierarchy.ts';

/** A part of a tree that is small enough for one page. */
export interface Tree {
  readonly branches: Branch[];
  /** How many more there are at this level. */
  hidden: number;
}

export interface Branch extends Tree {
  readonly entity: Entity;
  /** What it holds at any depth, such as "2 nodes, 9 terms". */
  readonly contents: string;
}

const MOST_ROWS = 150;
/** The most branches shown under one entity, for each depth. Deeper ones are reached through their parents' pages. */
const WIDTHS = [50, 12, 12, 12];
const NOUNS: Partial<Record<Kind, string>> = { glossaryNode: 'node', glossaryTerm: 'term', domain: 'subdomain' };

/** The glossary, the containers and the domains as trees. */
export class Trees {
  readonly #catalog: Catalog;
  readonly #totals = new Map<Entity, Map<Kind, number>>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    for (const asset of catalog.entities.filter(isAsset)) {
      const domain = catalog.get('domain', asset.domain);
      if (domain) this.#add(domain, asset.kind, 1);
    }
    for (const [holder, held] of topDown(catalog.entities).reverse()) {
      this.#add(holder, held.kind, 1);
      for (const [kind, amount] of this.#totals.get(held) ?? []) this.#add(holder, kind, amount);
    }
  }

  contentsOf(holder: Entity): string {
    const totals = this.#totals.get(holder);
    const kinds = new Set([holder.kind, ...KINDS].filter((kind) => totals?.has(kind)));
    return Array.from(kinds, (kind) => count(totals?.get(kind) ?? 0, NOUNS[kind] ?? KIND_INFO[kind].singular)).join(
      ', ',
    );
  }

  /** The tree under an entity. Undefined when it has only one level, as a plain list then shows the same. */
  below(holder: Entity): Tree | undefined {
    const children = this.#catalog.referrers(holder, 'parent');
    return children.some((child) => this.#catalog.referrers(child, 'parent').length > 0)
      ? this.#grow(children)
      : undefined;
  }

  /** The whole tree of these kinds. Undefined when none of their entities has a parent. */
  whole(kinds: readonly Kind[]): Tree | undefined {
    const entities = kinds.flatMap((kind): readonly Entity[] => this.#catalog.all(kind));
    const roots = entities.filter(({ parent }) => parent === undefined);
    return roots.length < entities.length ? this.#grow(roots) : undefined;
  }

  // The tree is filled level by level, so that one large branch cannot use up the rows of its neighbours.
  #grow(roots: readonly Entity[]): Tree {
    const top: Tree = { branches: [], hidden: 0 };
    const pending = [{ tree: top, children: roots, depth: 0 }];
    let rows = 0;
    for (const { tree, children, depth } of pending) {
      const room = Math.min(WIDTHS[depth] ?? 0, MOST_ROWS - rows);
      for (const entity of room > 0 ? children.toSorted(inTreeOrder).slice(0, room) : []) {
        const branch: Branch = { entity, contents: this.contentsOf(entity), branches: [], hidden: 0 };
        tree.branches.push(branch);
        pending.push({ tree: branch, children: this.#catalog.referrers(entity, 'parent'), depth: depth + 1 });
      }
      rows += tree.branches.length;
      tree.hidden = children.length - tree.branches.length;
    }
    return top;
  }

  #add(holder: Entity, kind: Kind, amount: number): void {
    const totals = this.#totals.get(holder) ?? new Map<Kind, number>();
    this.#totals.set(holder, totals.set(kind, (totals.get(kind) ?? 0) + amount));
  }
}

/** Nodes before terms, each by name. */
function inTreeOrder(a: Entity, b: Entity): number {
  return compareText(a.kind, b.kind) || compareText(a.name.toLowerCase(), b.name.toLowerCase());
}
