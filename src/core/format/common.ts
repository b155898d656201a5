import type {
  ContainerRef,
  DomainRef,
  EntityRef,
  FormRef,
  OwnerRef,
  PersonRef,
  TagRef,
  TermRef,
} from './references.ts';

/** Markdown. HTML in it is shown as typed. */
export type Markdown = string;

/** Any single value. It is kept as the text that was typed, so `1.10` stays `1.10`. */
export type Scalar = string;

/**
 * An address that starts with https://, http://, mailto: or slack://.
 * @pattern ^(https?://|mailto:|slack://)\S+$
 */
export type Url = string;

/**
 * An address that starts with https:// or http://.
 * @pattern ^https?://\S+$
 */
export type WebUrl = string;

/**
 * A date written as YYYY-MM-DD.
 * @format date
 */
export type Day = string;

/**
 * A colour written as "#rrggbb", in quotes.
 * @pattern ^#[0-9a-fA-F]{6}$
 */
export type Color = string;

/**
 * A DataHub URN, which starts with urn:li: and a type.
 * @pattern ^urn:li:[A-Za-z]+:.*\S$
 */
export type Urn = string;

/** How much depends on an asset, from P0 (most) to P3. */
export type Tier = 'P0' | 'P1' | 'P2' | 'P3';

export const TIERS: readonly Tier[] = ['P0', 'P1', 'P2', 'P3'];

/** Where an asset lives, spelled as in DataHub. */
export type Environment =
  | 'PROD'
  | 'DEV'
  | 'TEST'
  | 'QA'
  | 'UAT'
  | 'EI'
  | 'PRE'
  | 'STG'
  | 'NON_PROD'
  | 'CORP'
  | 'RVW'
  | 'PRD'
  | 'TST'
  | 'SIT'
  | 'SBX'
  | 'SANDBOX'
  | 'CERT';

/** The owner types that every catalog has. */
export const OWNER_TYPES = ['technical', 'business', 'steward', 'expert'] as const;

export type OwnerType = (typeof OWNER_TYPES)[number];

export function isBuiltInOwnerType(type: string): type is OwnerType {
  return OWNER_TYPES.some((builtIn) => builtIn === type);
}

/** An owner with a stated role. A bare id is a technical owner. */
export interface TypedOwner {
  /** The team or person. */
  id: OwnerRef;
  /**
   * What they are responsible for: `technical`, which is the default, `business`, `steward`, `expert`, or one of the
   * `ownerTypes` of catalog.yaml.
   */
  type?: string;
  /** DataHub's own ownership type, such as `DATAOWNER` or the URN of a custom one. Only `export datahub` reads it. */
  datahubType?: string;
}

/** A link with a label. */
export interface Link {
  /** Where it leads. */
  url: Url;
  /** The text shown. The default is the address. */
  label?: string;
}

/** Why something should no longer be used. */
export interface Deprecation {
  /** The reason, and what to do about it. */
  note?: Markdown;
  /** What to use instead. */
  replacement?: EntityRef;
  /** The day it is to be removed. */
  removal?: Day;
}

/** A person's confirmation that the answers to a form are right. */
export interface Verification {
  /** The form. */
  form: FormRef;
  /** Who gave it. */
  by: PersonRef;
  /** When. */
  date: Day;
  /** A digest of the answers at that time. The verification lapses when they change. */
  answers: string;
}

/** Keys that every entity has. */
export interface Described {
  /** Unique within the kind. The default is the file's name without its ending. */
  id?: string;
  /** The DataHub URN. Give it only when it must differ from the computed one. */
  urn?: Urn;
  /** The name shown. The default is the id. */
  name?: string;
  /** What this is, in a few sentences. Longer docs go in a `.md` or `.mdx` file of the same name. */
  description?: Markdown;
  /** Dashboards, runbooks and other places to look. */
  links?: (Url | Link)[];
  /** Free-form facts, shown as they are. */
  customProperties?: Record<string, Scalar>;
}

/** Keys of everything that can have owners. */
export interface Owned extends Described {
  /** The teams and people who are responsible for it. */
  owners?: (OwnerRef | TypedOwner)[];
  /** Marks it as no longer to be used. */
  deprecation?: Deprecation;
}

/** Keys that label an entity or a field. */
export interface Labelled {
  /** Its tags. */
  tags?: TagRef[];
  /** The glossary terms that apply to it. */
  terms?: TermRef[];
  /** Values of structured properties, by property id. */
  properties?: Record<string, Scalar | Scalar[]>;
}

/** Keys of everything that lives on a platform. */
export interface Hosted extends Owned, Labelled {
  /** The system that holds it, as DataHub names it: `snowflake`, `bigquery`, `postgres`, `kafka`, `s3`… */
  platform?: string;
  /** Which installation of the platform, when there are several. */
  platformInstance?: string;
  /** The default is `PROD`. */
  environment?: Environment;
  /** What the platform calls it: `table`, `view`, `event`, `database`, `schema`… */
  subtype?: string;
  /** The business area it belongs to. */
  domain?: DomainRef;
  /** Its page in the platform's own console. */
  externalUrl?: Url;
}

/** Keys that every asset has. */
export interface AssetSpec extends Hosted {
  /** Its full name on the platform, such as `analytics.core.orders`. The URN uses it; the default is the id. */
  qualifiedName?: string;
  /** At P0 and P1, a missing owner or description is an error. */
  tier?: Tier;
  /** The schema, folder or other container that holds it. */
  container?: ContainerRef;
  /** Its version, as text. */
  version?: Scalar;
  /** The forms that have been signed off for it. `fieldbook forms verify` writes these. */
  verifications?: Verification[];
}

/**
 * Which values a crawl stores: `shared`, only those that many subjects sent; `none`; or `all` that do not look
 * personal.
 */
export type SampleMode = 'shared' | 'none' | 'all';
