import type { Color, Described, Hosted, Labelled, Markdown, Owned, Url, Verification } from './common.ts';
import type { ContainerRef, DomainRef, PersonRef } from './references.ts';

/** A place that holds assets: a database, schema, project, bucket or folder. */
export interface ContainerSpec extends Hosted {
  /** The container that holds this one. */
  parent?: ContainerRef;
  /** The roles that give access to what is inside. */
  access?: AccessRole[];
  /** The forms that have been signed off for it. `fieldbook forms verify` writes these. */
  verifications?: Verification[];
}

/** A role that gives access to a container. */
export interface AccessRole {
  /** Its name on the platform. */
  role: string;
  /** Who gets it, and what it allows. */
  description?: Markdown;
  /** Where to ask for it. */
  requestUrl?: Url;
}

/** A business area, such as sales or finance. */
export interface DomainSpec extends Owned, Labelled {
  /** The domain that this one is a part of. */
  parent?: DomainRef;
}

/** A label for assets and fields. */
export interface TagSpec extends Owned {
  /** The colour of its dot on the site. */
  color?: Color;
}

/**
 * An e-mail address, such as data@example.com.
 * @pattern ^[^\s@]+@[^\s@]+$
 */
export type Email = string;

/**
 * A GitHub handle, such as sam or acme/audio.
 * @pattern ^@?[\w-]+(/[\w.-]+)?$
 */
export type GitHubHandle = string;

/** Ways to reach a team or a person. All of them are shown on the site. */
export interface Reachable extends Described {
  /** A work address. */
  email?: Email;
  /** The GitHub user, or `organisation/team`. */
  github?: GitHubHandle;
  /** A Slack channel or handle. Put it in quotes when it starts with `#` or `@`. */
  slack?: string;
}

/** A group of people that can own things. */
export interface TeamSpec extends Reachable {
  /** The people in it. */
  members?: PersonRef[];
}

/** Someone who can own things. */
export interface PersonSpec extends Reachable {
  /** Their job title. */
  title?: string;
}
