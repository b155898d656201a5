import { ASSET_KINDS, FORM_KINDS, isKind, KINDS, type Kind, OPT_IN_KINDS, VERSIONED_KINDS } from '../model/kinds.ts';
import { isUrn, parseReference, type Reference, withField } from '../model/reference.ts';
import { type Layered, type LayeredField, stackFields } from './layers.ts';
import { computeUrn, containerUrns } from './urns.ts';
import { FriendlyNames } from './views/friendly-names.ts';

const NO_FIELDS: ReadonlyMap<string, LayeredField> = new Map();
// Most fields have no tags, terms or upstream, and sharing this saves a tenth of a large catalog's memory.
const NONE = Object.freeze([]) as readonly string[] as string[];

/** The kinds that a `@refersTo` tag allows, when written in a file of the kind `self`. */
export interface ReferenceTarget {
  /** What a bare id may name. */
  readonly implied: readonly Kind[];
  /** What `kind:id` or a URN may name. */
  readonly allowed: readonly Kind[];
  /** The kinds that a bare id names only when no other kind has the id. The default is the opt-in kinds. */
  readonly yielding?: readonly Kind[];
}

export const FORM_SUBJECT: ReferenceTarget = { ...oneOf(...FORM_KINDS), yielding: [...OPT_IN_KINDS, 'container'] };
// Under `uses`, a metric is as likely to be meant as the dataset of the same id, so neither is guessed.
export const USED_ASSET: ReferenceTarget = { ...oneOf(...ASSET_KINDS), yielding: [] };

export function targetOf(refersTo: string, self: Kind): ReferenceTarget {
  if (refersTo === 'formSubject') return FORM_SUBJECT;
  if (refersTo === 'asset') return USED_ASSET;
  const words = refersTo.split(' ');
  const groups: Record<string, readonly string[]> = {
    self: [self],
    field: ['dataset'],
    versioned: VERSIONED_KINDS,
  };
  const implied = words.flatMap((word) => groups[word] ?? word).filter(isKind);
  return { implied, allowed: words.includes('any') ? KINDS : implied };
}

export function oneOf(...kinds: Kind[]): ReferenceTarget {
  return { implied: kinds, allowed: kinds };
}

export const ANY_ASSET = oneOf(...ASSET_KINDS);
export const ANY_VERSIONED = oneOf(...VERSIONED_KINDS);

/** Looks up what a reference names. It works on unresolved entities, because resolving them needs these look-ups. */
export class Directory {
  readonly entities: ReadonlyMap<string, Layered>;
  readonly friendly: FriendlyNames;
  readonly #urns = new Map<Layered, string>();
  readonly #byUrn: ReadonlyMap<string, Layered[]>;
  readonly #byKind = new Map(KINDS.map((kind) => [kind, new Map<string, Layered>()]));
  readonly #fields = new Map<Layered, ReadonlyMap<string, LayeredField>>();

  constructor(entities: ReadonlyMap<string, Layered>) {
    this.entities = entities;
    this.friendly = new FriendlyNames(entities);
    const containers = containerUrns(entities);
    for (const entity of entities.values()) {
      this.#byKind.get(entity.kind)?.set(entity.id, entity);
      this.#urns.set(entity, containers.get(entity) ?? computeUrn(entity, entities));
      if (entity.kind === 'dataset') this.#fields.set(entity, stackFields((entity as Layered<'dataset'>).files));
    }
    this.#byUrn = Map.groupBy(entities.values(), (entity) => this.urnOf(entity));
  }

  urnOf(entity: Layered): string {
    return this.#urns.get(entity) ?? '';
  }

  withUrn(urn: string): readonly Layered[] {
    return this.#byUrn.get(urn) ?? [];
  }

  fieldsOf(entity: Layered): ReadonlyMap<string, LayeredField> {
    return this.#fields.get(entity) ?? NO_FIELDS;
  }

  /** The entities that `reference` could name, leaving its field aside. More than one is an ambiguity. */
  matches({ kind, name }: Reference, { implied, allowed, yielding = OPT_IN_KINDS }: ReferenceTarget): Layered[] {
    if (isUrn(name))
      return this.withUrn(name)
        .filter((entity) => allowed.includes(entity.kind))
        .slice(0, 1);
    const kinds = kind === undefined ? implied : allowed.filter((candidate) => candidate === kind);
    const found = kinds
      .map((candidate) => this.#byKind.get(candidate)?.get(name))
      .filter((entity) => entity !== undefined);
    if (found.length < 2) return found;
    const preferred = found.filter((entity) => !yielding.includes(entity.kind));
    return preferred.length > 0 ? preferred : found;
  }

  find(text: string | undefined, target: ReferenceTarget): Layered | undefined {
    return text === undefined ? undefined : this.matches(parseReference(text), target)[0];
  }

  id(text: string | undefined, kind: Kind): string | undefined {
    return this.find(text, oneOf(kind))?.id;
  }

  ids(texts: readonly string[] | undefined, kind: Kind): string[] {
    return texts ? distinct(texts.map((text) => this.id(text, kind))) : NONE;
  }

  fields(texts: readonly string[] | undefined): string[] {
    return texts ? distinct(texts.map((text) => this.field(text))) : NONE;
  }

  /** A reference to a field, normalized to `dataset#path`, or undefined when the field does not exist. */
  field(text: string | undefined): string | undefined {
    if (text === undefined) return undefined;
    const reference = parseReference(text);
    const [dataset] = this.matches(reference, oneOf('dataset'));
    const exists = dataset && reference.field !== undefined && this.fieldsOf(dataset).has(reference.field);
    return exists ? withField(dataset.id, reference.field) : undefined;
  }
}

function distinct(found: readonly (string | undefined)[]): string[] {
  return (found.length > 1 ? [...new Set(found)] : found).filter((text) => text !== undefined);
}
