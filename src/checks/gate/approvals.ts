import type { Verification } from '../../core/format/common.ts';
import type { Finding, Location } from '../../core/model/finding.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { Authority, type Party } from '../../core/resolve/authority.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { actorsOf, isAmong } from '../../core/resolve/forms/assignment.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import type { FoundChange } from '../diff/change.ts';
import type { Comparison } from '../diff/comparison.ts';
import type { Side } from '../diff/keys.ts';
import type { Pair } from '../diff/renames.ts';
import { type ChangeSet, locationOf, locationOfChange, nounFor } from './change-set.ts';
import { HISTORY_RULES } from './rules.ts';

/** Folded handles. */
export type Approvers = ReadonlySet<string>;

/** Owners, managers, members and handles are all the base's, so that nobody grants themselves a right. */
export function* approvalFindings(proposal: ChangeSet, approvers: Approvers): Generator<Finding> {
  const { base, head } = proposal.comparison;
  const authorities = { base: new Authority(base), head: new Authority(head) };
  for (const requirement of requirementsOf(proposal, authorities)) {
    const fault = faultOf(requirement, authorities, approvers, proposal.ref);
    if (fault) yield { rule: HISTORY_RULES.notApproved, location: requirement.location, ...fault };
  }
  yield* verificationFindings(proposal, authorities.base, approvers);
}

function faultOf(
  { action, parties, isGuarded, grantees }: Requirement,
  { base, head }: Authorities,
  approvers: Approvers,
  ref: string,
): Pick<Finding, 'problem' | 'fix'> | undefined {
  const eligible = [...new Set([...parties, ...base.managers])];
  if (eligible.some((party) => base.handlesOf(party).some((handle) => approvers.has(handle)))) return undefined;
  const named = listOf(eligible.map(labelOf), 'or', 8);
  if (eligible.some((party) => base.hasHandle(party))) {
    const fix = `Ask one of them for a review. Only the owners, managers and team members that ${ref} has count.`;
    return { problem: `${action} needs the approval of ${named}.`, fix };
  }
  if (isGuarded) {
    return eligible.length > 0
      ? {
          problem: `${action} needs the approval of ${named}, with no GitHub handle in ${ref}.`,
          fix: 'Add "github" to their file in a change of its own, and merge that first.',
        }
      : {
          problem: `${action} needs an approval, and in ${ref} nobody owns or manages that part of the glossary.`,
          fix: 'Name "managers" in catalog.yaml in a change of its own, and merge that first.',
        };
  }

  // Nobody could approve this, and refusing would leave no way to name a first owner or manager.
  if (!grantees) return undefined;
  const gaining = new Set(grantees.flatMap((party) => head.handlesOf(party)));
  const people = [...approvers].filter((handle) => !handle.includes('/'));
  if (people.length > 1 || people.some((handle) => !gaining.has(handle))) return undefined;
  return {
    problem: `${action} hands out a right that nobody has in ${ref}, and those who get it cannot approve that alone.`,
    fix: 'Ask anyone else for a review.',
  };
}

function labelOf({ id, github }: Party): string {
  // Without its "@", a handle mentions nobody wherever this is pasted.
  const handle = github?.replace(/^@/, '');
  return handle === undefined || handle === id ? id : `${id} (${handle})`;
}

/** The keys that say who has a right. */
const GRANTING_KEYS = ['owners', 'managers', 'members', 'github', 'email'];

/** One approval that a change needs. */
interface Requirement {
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

interface Authorities {
  readonly base: Authority;
  readonly head: Authority;
}

/** What each part of a change needs. What only follows from a change elsewhere needs nothing. */
function* requirementsOf({ comparison, changes }: ChangeSet, authorities: Authorities): Generator<Requirement> {
  const own = changes.filter((found) => !found.inherited && !onlyVerifies(found));
  for (const [entities, group] of Map.groupBy(own, (found) => found.entities)) {
    const location = locationOfChange(group[0] as FoundChange, comparison);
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
        yield { action: move, location: locationOf(comparison.head, { entity }, 'parent'), ...destination };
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
function onlyVerifies({ key, entities }: FoundChange): boolean {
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
      location: after ? locationOf(head, { entity: after }, 'versions') : locationOf(base, { entity: before }),
      parties: authority.over(member),
      isGuarded: member.owners.length > 0,
    };
  }
}

/** A new verification must be by someone whom the base assigns, and who stands behind this change. */
function* verificationFindings(
  { comparison, changes, ref }: ChangeSet,
  authority: Authority,
  approvers: ReadonlySet<string>,
): Generator<Finding> {
  const { base, head } = comparison;
  /** What a reference names, as the base has it, or else as the head does. */
  const earliest = (side: Side, text: string, ...kinds: Entity['kind'][]): Entity | undefined => {
    const entity = comparison[side].locate(text, oneOf(...kinds))?.entity;
    return entity && (comparison.predecessorOf(entity) ?? entity);
  };
  const isSameAs = (old: Verification, now: Verification): boolean =>
    old.date === now.date &&
    old.answers === now.answers &&
    earliest('base', old.by, 'person') === earliest('head', now.by, 'person') &&
    earliest('base', old.form, 'form') === earliest('head', now.form, 'form');

  for (const { entities, key, change, fields } of changes) {
    const { before, after } = entities ?? {};
    if (!after || !isAsset(after) || fields || (key !== 'verifications' && change !== 'added')) continue;
    const known = (before && isAsset(before) && before.verifications) || [];
    const { document } = fileThatSets(head.layersOf(after), 'verifications');
    for (const verification of document.data.verifications ?? []) {
      const form = earliest('head', verification.form, 'form');
      const person = earliest('head', verification.by, 'person');
      // An unknown form or person has an error of its own.
      if (form?.kind !== 'form' || person?.kind !== 'person' || known.some((old) => isSameAs(old, verification)))
        continue;

      const actors = actorsOf(form, before && isAsset(before) ? before : after, base);
      const claim = `The form ${quote(form.id)} is verified for ${nounFor({ entity: after })} by ${quote(person.id)}`;
      const at = { rule: HISTORY_RULES.wrongVerifier, location: document.locate(verification, 'by'), tier: after.tier };
      if (!isAmong(person, actors, base)) {
        const ids = actors.map(({ id }) => id);
        const fix = `${ids.length > 0 ? `Have ${listOf(ids, 'or', 8)} verify it, or merge` : 'Merge'} the change that assigns them first.`;
        yield { ...at, problem: `${claim}, to whom ${ref} does not assign it.`, fix };
      } else if (!authority.handlesOf(person).some((handle) => approvers.has(handle))) {
        const fix = person.github
          ? 'Ask them for a review.'
          : 'Add "github" to their file in a change of its own, and merge that first.';
        yield { ...at, problem: `${claim}, who is not among those who approved this change.`, fix };
      }
    }
  }
}
