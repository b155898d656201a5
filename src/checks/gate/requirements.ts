import type { Location } from '../../core/model/finding.ts';
import { quote } from '../../core/model/text.ts';
import type { Authority, Party } from '../../core/resolve/authority.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import type { Found } from '../diff/change.ts';
import type { Comparison } from '../diff/comparison.ts';
import type { Pair } from '../diff/pair.ts';
import { nounFor, type Proposal, placeOf, placeOfChange } from './proposal.ts';

/** The keys that say who has a right. */
const GRANTING_KEYS = ['owners', 'managers', 'members', 'github', 'email'];

/** One approval that a change needs. */
export interface Requirement {
  /** What is done, as the subject of a sentence. */
  readonly action: string;
  readonly location: Location;
  /** As the base has them. Any one will do, and so will a manager of the catalog. */
  readonly parties: readonly Party[];
  /** Whether it stays closed even when there is nobody to open it. */
  readonly isGuarded: boolean;
  /** When the change hands out a right: those who have it in the head. */
  readonly grantees?: readonly Party[];
}

export interface Authorities {
  readonly base: Authority;
  readonly head: Authority;
}

/** What each part of a change needs. What only follows from a change elsewhere needs nothing. */
export function* requirementsOf({ comparison, changes }: Proposal, authorities: Authorities): Generator<Requirement> {
  const own = changes.filter((found) => !found.inherited && !onlyVerifies(found));
  for (const [entities, group] of Map.groupBy(own, (found) => found.entities)) {
    const location = placeOfChange(group[0] as Found, comparison);
    const grants = group.some(({ key, fields }) => !fields && GRANTING_KEYS.includes(key ?? ''));
    if (!entities) {
      const grantees = grants ? authorities.head.managers : undefined;
      yield { action: 'Changing catalog.yaml', location, parties: [], isGuarded: false, grantees };
      continue;
    }
    const { before, after } = entities;
    const entity = after ?? before;
    const action = `${before ? (after ? 'Changing' : 'Removing') : 'Adding'} ${nounFor({ entity })}`;
    const destination =
      after && (!before || group.some(({ key }) => key === 'parent')) && intoNode(after, comparison, authorities.base);
    if (before) {
      const parties = authorities.base.over(before);
      const isGuarded = before.owners.length > 0 || authorities.base.isManaged(comparison.base.holderOf(before));
      const grantees = grants && after ? authorities.head.over(after) : undefined;
      yield { action, location, parties, isGuarded, grantees };
      if (destination) {
        const move = `Moving ${nounFor({ entity })} to ${quote(entity.parent ?? '')}`;
        yield { action: move, location: placeOf(comparison.head, { entity }, 'parent'), ...destination };
      }
    } else if (destination) yield { action, location, ...destination };
    // A version set that `version link` has made has no owners, and its members' are asked below.
    else if (entity.kind !== 'versionSet' || entity.owners.length > 0 || entity.versions.length === 0) {
      const parties = authorities.head
        .ownersOf(entity)
        .flatMap((owner) => (comparison.predecessorOf(owner) as Party) ?? []);
      yield { action, location, parties, isGuarded: false };
    }
    if (entity.kind === 'versionSet') yield* linkRequirements(entities, comparison, authorities.base);
  }
}

/** Signing a form off, or doing so again, has a rule of its own. Taking a verification away is an ordinary edit. */
function onlyVerifies({ key, entities }: Found): boolean {
  if (key !== 'verifications') return false;
  const [old, now] = [entities?.before, entities?.after].map((asset) =>
    asset && 'verifications' in asset ? (asset.verifications ?? []).map(({ form }) => form) : [],
  );
  return old?.every((form) => now?.includes(form)) ?? false;
}

/** Who may put something in its glossary node, judged by the nearest node above it that the base has. */
function intoNode(
  entity: Entity,
  comparison: Comparison,
  authority: Authority,
): Pick<Requirement, 'parties' | 'isGuarded'> | undefined {
  const above = entity.parent === undefined ? [] : comparison.head.ancestorsOf(entity);
  const nearest = above.findLast((holder) => holder.kind === 'glossaryNode' && comparison.predecessorOf(holder));
  const node = nearest && comparison.predecessorOf(nearest);
  if (!node || (node.owners.length === 0 && !authority.isManaged(node))) return undefined;
  const parties = [...authority.ownersOf(node), ...authority.managersBelow(node, nearest === above.at(-1))];
  return { parties, isGuarded: true };
}

/** A link changes what is said about the member too, although it is written in the set's file alone. */
function* linkRequirements(
  { before, after }: Pair<Entity>,
  comparison: Comparison,
  authority: Authority,
): Generator<Requirement> {
  const { base, head } = comparison;
  const membersOf = (set: Entity | undefined, catalog: Catalog): Entity[] =>
    set?.kind === 'versionSet' ? set.versions.flatMap(({ member }) => catalog.get(set.memberKind, member) ?? []) : [];
  // A member that is added or removed by the same change is approved as that.
  const old = new Set(membersOf(before, base).filter((member) => comparison.successorOf(member)));
  const now = new Set(membersOf(after, head).flatMap((member) => comparison.predecessorOf(member) ?? []));
  for (const member of old.symmetricDifference(now)) {
    const set = nounFor({ entity: after ?? before });
    const noun = nounFor({ entity: member });
    yield {
      action: now.has(member) ? `Linking ${noun} to ${set}` : `Unlinking ${noun} from ${set}`,
      location: after ? placeOf(head, { entity: after }, 'versions') : placeOf(base, { entity: before }),
      parties: authority.over(member),
      isGuarded: member.owners.length > 0,
    };
  }
}
