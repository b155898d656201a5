import type { DatasetSpec } from '../format/assets.ts';
import type { CheckSpec, CheckStatus, CheckType } from '../format/checks.ts';
import type { Day, Deprecation, Environment, Link } from '../format/common.ts';
import type { FieldProfile } from '../format/crawl.ts';
import type { DefaultKey } from '../format/defaults.ts';
import type { FieldSpec, FieldType } from '../format/field.ts';
import type { AccessRole } from '../format/groupings.ts';
import type { StructuredPropertySpec } from '../format/property.ts';
import type { Specs } from '../format/specs.ts';
import type { DatasetUsage } from '../format/usage.ts';
import type { Version, VersionSetSpec } from '../format/version-set.ts';
import type { GlossaryTermSpec } from '../format/vocabulary.ts';
import {
  type AssetKind,
  type ConsumerKind,
  type FormKind,
  type InputsKey,
  KIND_INFO,
  type Kind,
  kindHas,
} from '../model/kinds.ts';

// These shapes are also the JSON of `list` and `show`, so keys may be added but never changed.

export interface Owner {
  kind: 'team' | 'person';
  id: string;
  /** A built-in type, or one of the `ownerTypes` of catalog.yaml. */
  type: string;
}

/** What every entity has once it is resolved. References that lead nowhere are left out. */
export interface Common {
  id: string;
  urn: string;
  name: string;
  description: string;
  owners: Owner[];
  tags: string[];
  terms: string[];
  domain?: string;
  parent?: string;
  links: Required<Link>[];
  customProperties: Record<string, string>;
  properties: Record<string, string | string[]>;
  /** Its `replacement` is a `kind:id`. */
  deprecation?: Deprecation;
  /** The files that describe it, relative to the catalog, from the lowest layer up. */
  files: string[];
  /** The keys whose values come from the `defaults` of catalog.yaml. Only an asset has any. */
  defaulted?: Defaulted;
}

/** A rule of `defaults`, and where it is written. */
export interface DefaultSource {
  /** Its place in the list, from 1. */
  rule: number;
  file: string;
  line: number;
}

export type Defaulted = Partial<Record<DefaultKey, DefaultSource>>;

export interface Field extends Omit<FieldSpec, 'type' | 'fields'> {
  /** The full path. */
  name: string;
  /** Null when no file states it. */
  type: FieldType | null;
  description: string;
  /** The `dataset#field` or `friendlyField:id` whose description this is, when it is inherited. */
  descriptionFrom?: string;
  /** The nearest listed field that holds this one. */
  parent?: string;
  upstream: string[];
  tags: string[];
  terms: string[];
  values: Record<string, string>;
  /** Stated, suspected, or inherited from the field that holds it. */
  personal: boolean;
  /** The `dataset#field` or `glossaryTerm:id` that makes it personal, when it does not say so itself. */
  personalFrom?: string;
  /** Why it has its `role`. */
  roleReason?: string;
  /** What the latest crawl counted. A personal field has no values and no range. */
  profile?: Omit<FieldProfile, 'name'>;
}

/** An asset's place in a version set. */
export interface Versioning {
  /** The id of the set. */
  set: string;
  label: string;
  aliases: string[];
  latest: boolean;
}

export interface ResolvedVersion extends Version {
  label: string;
  sortId: string;
  aliases: string[];
}

export interface Access extends AccessRole {
  /** The `container:id` that states it, when it is inherited. */
  from?: string;
}

/** A check with its latest result. */
export interface Check extends Omit<CheckSpec, 'field'> {
  /** Null for a check of the whole dataset. */
  field: string | null;
  type: CheckType;
  status: CheckStatus;
  /** The day of the result. */
  day?: Day;
}

/** Whether a source was loaded recently enough, when that was last measured. */
export interface Freshness {
  status: CheckStatus;
  day?: Day;
  /** What is required, in plain words, such as "loaded within 12 hours". */
  description?: string;
  /** The time of the newest row, as measured on that day. */
  loadedAt?: string;
}

/** How large a table was, according to the warehouse. */
export interface Size {
  rows?: number;
  bytes?: number;
  day?: Day;
}

interface InContainer {
  environment: Environment;
  /** Its own roles, then those of each container around it. */
  access?: Access[];
}

interface InGlossary {
  /** The `glossaryNode:id` whose owners these are, when it has none of its own. */
  ownersFrom?: string;
}

/** The ways in which a glossary term points at others. */
export const TERM_RELATIONS = ['inherits', 'contains', 'values', 'related'] as const;

export type TermRelation = (typeof TERM_RELATIONS)[number];

/** What a dashboard, metric or job is built from, besides its `upstream` datasets. */
interface BuiltFrom {
  dependsOn: string[];
  /** Each is a `kind:id`. */
  uses: string[];
}

interface Derived {
  dashboard: BuiltFrom;
  metric: BuiltFrom;
  job: BuiltFrom & { outputs: string[] };
  dataset: {
    upstream: string[];
    downstream: string[];
    fields: Field[];
    records?: number;
    ready?: boolean;
    usage?: DatasetUsage;
    checks: Check[];
    freshness?: Freshness;
    size?: Size;
  };
  container: InContainer & { tier?: never; container?: never };
  glossaryNode: InGlossary;
  glossaryTerm: InGlossary & Required<Pick<GlossaryTermSpec, TermRelation>>;
  structuredProperty: Required<Pick<StructuredPropertySpec, 'type' | 'cardinality'>>;
  versionSet: Required<Pick<VersionSetSpec, 'memberKind' | 'scheme'>> & {
    /** The id of the last member. An empty set has none. */
    latest?: string;
    /** Oldest first. */
    versions: ResolvedVersion[];
  };
  team: { members: string[] };
}

type DerivedFor<K extends Kind> = (K extends keyof Derived ? Derived[K] : unknown) &
  (K extends AssetKind ? InContainer & { versioning?: Versioning } : unknown) &
  (K extends ConsumerKind ? Record<InputsKey<K>, string[]> : unknown);

export type Entity<K extends Kind = Kind> = K extends Kind
  ? Readonly<{ kind: K } & Common & DerivedFor<K> & Omit<Specs[K], 'kind' | keyof Common | keyof DerivedFor<K>>>
  : never;

export type Dataset = Entity<'dataset'>;
export type Asset = Entity<AssetKind>;
/** What a form can be assigned to. */
export type FormSubject = Entity<FormKind>;
export type Consumer = Entity<ConsumerKind>;

/** What a filter reads of an asset. It is quick to resolve, as it has no fields and no lineage. */
export type Outline = Pick<FormSubject, 'kind' | keyof Common | 'environment' | 'container'> &
  Pick<DatasetSpec, 'platform' | 'platformInstance' | 'subtype' | 'tier'>;

export function isAsset(entity: Entity): entity is Asset {
  return kindHas(entity.kind, 'isAsset');
}

export function takesForms(entity: Entity): entity is FormSubject {
  return isAsset(entity) || entity.kind === 'container';
}

export function isConsumer(entity: Entity): entity is Consumer {
  return kindHas(entity.kind, 'reads');
}

/** The ids of the datasets that a consumer reads, such as a model's training data. */
export function inputsOf(consumer: Consumer): readonly string[] {
  return Reflect.get(consumer, KIND_INFO[consumer.kind].reads.key);
}

/** Every key that the shared resolving code reads, whichever kind has it. */
export type SharedSpec = Omit<DatasetSpec, 'fields'> & { parent?: string };
