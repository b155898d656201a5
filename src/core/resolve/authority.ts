import type { Catalog } from './catalog.ts';
import { oneOf } from './directory.ts';
import type { Entity, Owner } from './entity.ts';
import { topDown } from './hierarchy.ts';

/** A team or a person. */
export type Party = Entity<'team' | 'person'>;

/** The managers of a glossary node's subtree, including those inherited from the nodes above it. */
interface Management {
  readonly subtree: readonly Party[];
  /** Whether the node, or any node above it, names managers. */
  readonly isManaged: boolean;
}

/** Normalizes a handle for comparison: "@Sam" gives "sam". */
export function foldHandle(handle: string): string {
  return handle.replace(/^@/, '').toLowerCase();
}

/** Who may approve changes to each entity, according to one catalog. */
export class Authority {
  /** Those who may approve anything. No other list here includes them. */
  readonly managers: readonly Party[];
  readonly #catalog: Catalog;
  readonly #nodes = new Map<Entity, Management>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    this.managers = this.named(catalog.config.managers);
    const nodes = catalog.all('glossaryNode');
    const holdings = [...nodes.map((node) => [undefined, node] as const), ...topDown(nodes)];
    for (const [holder, node] of holdings) {
      const above = holder && this.#nodes.get(holder);
      const { children = [], subtree = [] } = (node as Entity<'glossaryNode'>).managers ?? {};
      this.#nodes.set(node, {
        subtree: [...new Set([...this.named(subtree), ...(above?.subtree ?? [])])],
        isManaged: children.length + subtree.length > 0 || (above?.isManaged ?? false),
      });
    }
  }

  /** The teams and people that written references name. */
  named(references: readonly string[] = []): Party[] {
    return references.flatMap((text) => (this.#catalog.locate(text, oneOf('team', 'person'))?.entity as Party) ?? []);
  }

  ownersOf({ owners }: { owners: readonly Pick<Owner, 'kind' | 'id'>[] }): Party[] {
    return [...new Set(owners.flatMap(({ kind, id }) => this.#catalog.get(kind, id) ?? []))];
  }

  /**
   * Who may approve a change to an entity: its owners and, in the glossary, the managers of the nodes above it. A team
   * or person approves changes to itself.
   */
  over(entity: Entity): Party[] {
    if (entity.kind === 'team' || entity.kind === 'person') return [entity];
    const holder = this.#catalog.holderOf(entity);
    return [...new Set([...this.ownersOf(entity), ...(holder ? this.managersBelow(holder, true) : [])])];
  }

  /** Those who manage what is directly in a glossary node, or what is further down. */
  managersBelow(node: Entity, isDirect: boolean): Party[] {
    const children = isDirect && node.kind === 'glossaryNode' ? this.named(node.managers?.children) : [];
    return [...children, ...(this.#nodes.get(node)?.subtree ?? [])];
  }

  isManaged(node: Entity | undefined): boolean {
    return node !== undefined && (this.#nodes.get(node)?.isManaged ?? false);
  }

  membersOf(party: Party): Entity<'person'>[] {
    return party.kind === 'team' ? this.#catalog.getAll('person', party.members) : [];
  }

  /**
   * The normalized GitHub handles and e-mail addresses whose approval counts for a party. A team's own e-mail address
   * is a shared mailbox, so it does not count.
   */
  handlesOf(party: Party): string[] {
    const handles = [party, ...this.membersOf(party)].flatMap(({ kind, github, email }) => [
      github,
      kind === 'person' ? email : undefined,
    ]);
    return handles.flatMap((handle) => (handle === undefined ? [] : foldHandle(handle)));
  }

  /** Whether the party, or one of its members, has a GitHub handle that a review can be matched to. */
  hasHandle(party: Party): boolean {
    return [party, ...this.membersOf(party)].some(({ github }) => github !== undefined);
  }
}
