import type { OwnerType, TypedOwner } from '../../core/format/common.ts';
import type { Reachable } from '../../core/format/groupings.ts';
import { keyOf } from '../../core/model/reference.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportedEntity } from '../run-import.ts';
import type { DbtExposure, DbtGroup, DbtNode, Meta } from './artifacts.ts';
import { metaOf, tidy } from './meta.ts';
import type { DbtProject } from './read-project.ts';

export const OWNER_KEYS: ReadonlyMap<string, OwnerType> = new Map([
  ['owner', 'technical'],
  ['owners', 'technical'],
  ['technical_owner', 'technical'],
  ['business_owner', 'business'],
  ['steward', 'steward'],
  ['data_steward', 'steward'],
  ['expert', 'expert'],
]);

const EMAIL = /^[^\s@<>]+@[^\s@<>]+$/;

const GITHUB = /^@?([\w-]+(\/[\w.-]+)?)$/;

interface NamedOwner {
  readonly kind: 'team' | 'person';
  /** What its id is made from. */
  readonly handle: string;
  readonly spec: Reachable;
}

type Known = Pick<Entity<'team' | 'person'>, 'kind' | 'id' | 'email'>;

/** Turns the owners that nodes name into teams and people. */
export class Owners {
  readonly #entities = new Map<string, ImportedEntity>();
  readonly #known = new Map<string, Known>();
  readonly #groups: ReadonlyMap<string, DbtGroup>;
  readonly #ids: IdAllocator;

  constructor({ manifest, nodes }: DbtProject, ids: IdAllocator) {
    this.#ids = ids;
    this.#groups = new Map(Object.values(manifest.groups ?? {}).map((group) => [group.name, group]));
    for (const owner of [...ids.others.all('person'), ...ids.others.all('team')]) {
      this.#remember(owner, [owner.name, owner.email, owner.github, owner.id]);
    }
    // Owners with an e-mail address are registered first, so that the same name without one finds that person.
    const parties = nodes.flatMap((node) => [...OWNER_KEYS.keys()].flatMap((key) => partiesIn(metaOf(node)[key])));
    for (const party of parties) if (party.spec.email) this.#register(party);
  }

  get entities(): ImportedEntity[] {
    return [...this.#entities.values()];
  }

  of(node: DbtNode & Pick<DbtExposure, 'owner'>): (string | TypedOwner)[] {
    const meta = metaOf(node);
    const groupName = node.group ?? node.config?.group;
    const named = [...OWNER_KEYS].flatMap(([key, type]) => partiesIn(meta[key]).map((party) => ({ party, type })));
    named.unshift(...partiesIn(node.owner).map((party) => ({ party, type: 'technical' as const })));
    if (groupName)
      named.push({ party: groupParty(this.#groups.get(groupName) ?? { name: groupName }), type: 'technical' });
    const owners = new Map<string, string | TypedOwner>();
    for (const { party, type } of named) {
      const id = this.#register(party);
      owners.set(`${id} ${type}`, type === 'technical' ? id : { id, type });
    }
    return [...owners.values()];
  }

  /** An owner that the catalog already has is used, even when dbt spells it another way. */
  #register(named: NamedOwner): string {
    const group = this.#groups.get(named.handle);
    const party = group ? groupParty(group) : named;
    const { email } = party.spec;
    // A group's address is often that of the person who leads it.
    const byEmail = group || !email ? undefined : this.#known.get(fold(email));
    const byName = this.#known.get(fold(party.handle));
    const isNamesake = !group && !!email && !!byName?.email && fold(byName.email) !== fold(email);
    const known = byEmail ?? (isNamesake ? undefined : byName);
    const kind = known?.kind ?? party.kind;
    const handle = isNamesake ? email : party.handle;
    const id = this.#ids.shared(kind, known?.id ?? handle.toLowerCase().replace(/[\s/@]+/g, '-'));
    const key = keyOf({ kind, id });
    if (!this.#entities.has(key)) this.#entities.set(key, { kind, id, spec: party.spec });
    if (!known) this.#remember({ kind, id, email }, [handle, group ? undefined : email]);
    return key;
  }

  #remember(owner: Known, aliases: readonly (string | undefined)[]): void {
    for (const alias of aliases) if (alias) this.#known.set(fold(alias), owner);
  }
}

function fold(alias: string): string {
  return alias.replace(/^@/, '').toLowerCase();
}

function groupParty({ name, description, owner }: DbtGroup): NamedOwner {
  const contact = textIn(owner?.name);
  return {
    kind: 'team',
    handle: name,
    spec: {
      name,
      description: tidy(description),
      email: emailIn(owner?.email),
      slack: textIn(owner?.slack),
      github: GITHUB.exec(textIn(owner?.github) ?? '')?.[1],
      customProperties: contact ? { contact } : undefined,
    },
  };
}

function textIn(value: unknown): string | undefined {
  return typeof value === 'string' ? tidy(value.trim()) : undefined;
}

function emailIn(value: unknown): string | undefined {
  return [value]
    .flat()
    .map(textIn)
    .find((text) => text !== undefined && EMAIL.test(text));
}

/** `meta` is free-form: an owner is a name, a handle, an address, a mapping of those, or a list of any. */
function partiesIn(value: unknown): NamedOwner[] {
  if (Array.isArray(value)) return value.flatMap(partiesIn);
  if (typeof value === 'string') {
    const parts = value.split(/[,;]/);
    // "Surname, Name" is one owner, so only handles and addresses are split.
    return (parts.every((part) => part.includes('@')) ? parts : [value]).flatMap(
      (part) => partyNamed(part.trim()) ?? [],
    );
  }
  if (typeof value !== 'object' || value === null) return [];
  const { name, team, email } = value as Meta;
  const party = textIn(team) ? partyNamed(textIn(team)) : partyNamed(textIn(name), emailIn(email));
  return party ? [party] : [];
}

function partyNamed(text: string | undefined, givenEmail?: string): NamedOwner | undefined {
  const [, label = text, bracketed] = /^(.*?)\s*<([^<>]+)>$/.exec(text ?? '') ?? [];
  const email = givenEmail ?? emailIn(bracketed) ?? emailIn(label);
  const name = (label === email || !label ? email?.split('@')[0] : label)?.replace(/^[@#]/, '');
  if (!name) return undefined;
  // dbt does not say which it is. An address or @handle is most often a person; a word or @org/name, a team.
  const isPerson = email !== undefined || (label?.startsWith('@') === true && !label.includes('/'));
  const github = label?.startsWith('@') && label.includes('/') ? GITHUB.exec(label)?.[1] : undefined;
  return { kind: isPerson ? 'person' : 'team', handle: name, spec: { name, email, github } };
}
