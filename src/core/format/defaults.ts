import type { Tier, TypedOwner } from './common.ts';
import type { FilterGroup, ShortFilter } from './form.ts';
import type { DomainRef, OwnerRef, TagRef, TermRef } from './references.ts';

/** Values for each asset that matches a filter and has no value of its own. */
export interface DefaultsRule {
  /** A filter, as a form has. It sees an asset's own values, and none that a rule gives. `{}` matches every dataset and ML model. */
  where: ShortFilter | FilterGroup[];
  /** The teams and people who are responsible for those assets. */
  owners?: (OwnerRef | TypedOwner)[];
  /** Their tier. */
  tier?: Tier;
  /** Their business area. */
  domain?: DomainRef;
  /** Their tags. */
  tags?: TagRef[];
  /** The glossary terms that apply to them. */
  terms?: TermRef[];
}

/** A key that a rule can give. */
export type DefaultKey = Exclude<keyof DefaultsRule, 'where'>;

export const DEFAULT_KEYS: readonly DefaultKey[] = ['owners', 'tier', 'domain', 'tags', 'terms'];
