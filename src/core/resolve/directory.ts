import { isKind, KINDS, type Kind } from '../model/kinds.ts';
import { isUrn, keyOf, parseReference, type Reference, withField } from '../model/reference.ts';
import {
  assetUrn,
  type ContainerLevel,
  connectorContainerUrn,
  DEFAULT_ENVIRONMENT,
  datahubGuid,
  simpleUrn,
  urnPrefix,
  versionSetUrn,
} from '../model/urn.ts';
import type { Asset } from './entity.ts';
import { type Layered, type LayeredField, stackFields } from './layers.ts';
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
}

export function targetOf(refersTo: string, self: Kind): ReferenceTarget {
  const words = refersTo.split(' ');
  const implied = words.map((word) => ({ self, field: 'dataset' })[word] ?? word).filter(isKind);
  return { implied, allowed: words.includes('any') ? KINDS : implied };
}

export function oneOf(...kinds: Kind[]): ReferenceTarget {
  return { implied: kinds, allowed: kinds };
}

/** Finds what a reference names. It works on layered entities, since resolving any of them needs it. */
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
    for (const entity of entities.values()) {
      this.#byKind.get(entity.kind)?.set(entity.id, entity);
      this.#urns.set(entity, computeUrn(entity, entities));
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
  matches({ kind, name }: Reference, { implied, allowed }: ReferenceTarget): Layered[] {
    if (isUrn(name))
      return this.withUrn(name)
        .filter((entity) => allowed.includes(entity.kind))
        .slice(0, 1);
    const kinds = kind === undefined ? implied : allowed.filter((candidate) => candidate === kind);
    return kinds.map((candidate) => this.#byKind.get(candidate)?.get(name)).filter((entity) => entity !== undefined);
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

  /** A reference to a field in its one spelling, `dataset#path`, when the field exists. */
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

// No connector's chain of containers is longer, and stopping here also ends a cycle.
const DEEPEST_CONNECTOR_CHAIN = 2;

function computeUrn(entity: Layered, all: ReadonlyMap<string, Layered>): string {
  const { kind, id, spec } = entity;
  if (spec.urn !== undefined) return spec.urn;
  switch (kind) {
    case 'dataset':
    case 'mlModel': {
      const name = [spec.platformInstance, spec.qualifiedName ?? id].filter(Boolean).join('.');
      return assetUrn(kind, spec.platform ?? 'unknown', name, spec.environment ?? DEFAULT_ENVIRONMENT);
    }
    case 'container':
      return containerUrn(entity, all) ?? simpleUrn(kind, datahubGuid({ id }));
    case 'versionSet':
      return versionSetUrn(id, memberKindOf(entity as Layered<'versionSet'>, all));
    default:
      return simpleUrn(kind, id);
  }
}

/** As stated, or else the kind of the first member. The set's URN needs it before any reference can be resolved. */
export function memberKindOf({ spec }: Layered<'versionSet'>, all: ReadonlyMap<string, Layered>): Asset['kind'] {
  if (spec.memberKind) return spec.memberKind;
  for (const { member } of spec.versions ?? []) {
    const { kind, name } = parseReference(member);
    const found = (['dataset', 'mlModel'] as const).find(
      (candidate) =>
        name.startsWith(urnPrefix(candidate)) ||
        ((kind ?? candidate) === candidate && all.has(keyOf({ kind: candidate, id: name }))),
    );
    if (found) return found;
  }
  return 'dataset';
}

function containerUrn(container: Layered, all: ReadonlyMap<string, Layered>): string | undefined {
  const levels: ContainerLevel[] = [];
  let { platform, platformInstance, environment } = container.spec;
  for (let level: Layered | undefined = container; level; level = parentOf(level, all)) {
    const { id, spec } = level;
    if (levels.unshift({ subtype: spec.subtype, name: spec.name ?? id }) > DEEPEST_CONNECTOR_CHAIN) return undefined;
    platform ??= spec.platform;
    platformInstance ??= spec.platformInstance;
    environment ??= spec.environment;
  }
  if (!platform) return undefined;
  return connectorContainerUrn(platform, platformInstance ?? environment ?? DEFAULT_ENVIRONMENT, levels);
}

function parentOf({ kind, spec }: Layered, all: ReadonlyMap<string, Layered>): Layered | undefined {
  return spec.parent === undefined ? undefined : all.get(keyOf({ kind, id: parseReference(spec.parent).name }));
}
