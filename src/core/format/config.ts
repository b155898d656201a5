import type { Color, Markdown, SampleMode, Scalar, Tier, Urn, WebUrl } from './common.ts';
import type { CrawlSource } from './crawl.ts';
import type { DefaultsRule } from './defaults.ts';
import type { DescribeSettings } from './describe.ts';
import type { GateSettings } from './gate.ts';

/** The newest format that this release reads. */
export const FORMAT = 1;

/** `warn` and `warning` are the same. */
export type RuleLevel = 'error' | 'warn' | 'warning' | 'off';

/** A level for some tiers. `untiered` covers everything without a tier. */
export type LevelByTier = { [tier in Tier | 'untiered']?: RuleLevel };

/** The settings of a catalog. */
export interface CatalogConfig extends Branding, GateSettings {
  /**
   * The version of this format, which is 1.
   * @asType integer
   * @minimum 1
   */
  format: number;
  /** The name of the site. */
  title?: string;
  /** A few words for the home page. */
  description?: Markdown;
  /** The git repository that "Edit this page" leads to. */
  repository?: WebUrl | Repository;
  /** The imports that `fieldbook sync` repeats. */
  imports?: ImportEntry[];
  /** Owners, tier, domain, tags and terms for the assets that have none of their own. Later rules win. */
  defaults?: DefaultsRule[];
  /** The types that an owner can have besides `technical`, `business`, `steward` and `expert`. */
  ownerTypes?: OwnerTypeSpec[];
  /** The raw records that `fieldbook sync` and a bare `fieldbook crawl` read. */
  sources?: CrawlSource[];
  /** Which values a crawl stores. `shared` is advised. Without it, a crawl stores `all`, and warns. */
  samples?: SampleMode;
  /** What an import takes from dbt's `meta`. */
  dbt?: DbtSettings;
  /** Where `fieldbook events sync` finds the event types. */
  events?: EventSettings;
  /** How `fieldbook describe` drafts descriptions. */
  describe?: DescribeSettings;
  /** The level of each rule that should differ from its default, by rule id. */
  rules?: Record<string, RuleLevel | LevelByTier>;
}

/** A role that an owner can have. */
export interface OwnerTypeSpec {
  /** What an owner's `type` says, such as `on_call`. */
  id: string;
  /** The name shown. The default is the id. */
  name?: string;
  /** What such an owner is responsible for. */
  description?: string;
  /** The URN of the ownership type in DataHub. The default is `urn:li:ownershipType:` and the id. */
  urn?: Urn;
}

/** An import that `fieldbook sync` repeats. Its other keys are that import's flags, in camel case. */
export interface ImportEntry {
  /** Any source of `fieldbook import`, such as `dbt`. */
  from: string;
  /** A file, folder or glob, or a list of them, relative to the catalog folder. */
  path?: string | string[];
  /** In place of `path`, the environment variable that holds a server's URL. Its name starts with `FIELDBOOK_`. */
  env?: string;
  [flag: string]: Scalar | Scalar[] | undefined;
}

/** The keys of dbt's `meta` that give a dataset its tier and domain. */
export interface DbtSettings {
  /** The key that holds the tier, such as `tier`. */
  tierKey?: string;
  /** The tier for each value of that key that is not one itself, such as `gold: P0`. */
  tiers?: Record<string, Tier>;
  /** The key that holds the domain's id or name. A domain that the catalog lacks is made. */
  domainKey?: string;
}

/** Where the event types are. Paths are relative to the catalog folder. */
export interface EventSettings {
  /** Files, folders or globs. The default is `events`. */
  include?: string[];
  /** The compiler's settings. The default is the tsconfig.json nearest to the first file. */
  tsconfig?: string;
}

/** A git repository on the web. */
export interface Repository {
  /** Its web address. */
  url: WebUrl;
  /** The branch that edits start from. The default is `main`. */
  branch?: string;
  /** The catalog's folder within it. The default is its place in the local checkout. */
  path?: string;
  /** The software that serves it. The default is guessed from the address, and is otherwise `github`. */
  host?: 'github' | 'gitlab';
}

/** `removed.yaml` in a generated layer. */
export interface RemovedList {
  /** What the source no longer has while hand-written files still depend on it. */
  removed: string[];
}

/** The keys of catalog.yaml that set the site's look. */
export interface Branding {
  /** An SVG, PNG, JPEG, GIF or WebP image for the top of each page, as a path within the catalog folder. */
  logo?: string;
  /** The colour of links and buttons. It is darkened or lightened as far as each theme needs to keep it readable. */
  accent?: Color;
}
