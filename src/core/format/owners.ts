import type { Described } from './common.ts';
import type { PersonRef } from './references.ts';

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
