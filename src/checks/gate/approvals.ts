import type { Verification } from '../../core/format/common.ts';
import type { Finding, Location } from '../../core/model/finding.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { Authority, type Party } from '../../core/resolve/authority.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import { type Entity, takesForms } from '../../core/resolve/entity.ts';
import { actorsOf, isAmong } from '../../core/resolve/forms/assignment.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import type { FoundChange } from '../diff/change.ts';
import type { Comparison } from '../diff/comparison.ts';
import type { Side } from '../diff/keys.ts';
import type { Pair } from '../diff/renames.ts';
import { type ChangeSet, locationOf, locationOfChange, nounFor } from './change-set.ts';
import { HISTORY_RULES } from './rules.ts';

/** The handles of those who approved the change, in lower case and without "@". */
export type Approvers = ReadonlySet<string>;

/**
 * Checks that the right people approved a change. Owners, managers, members and handles are read from the base, so that
 * a change cannot grant its author the right to approve it.
 */
export function* approvalFindings(changeSet: ChangeSet, approvers: Approvers): Generator<Finding> {
  const { base, head } = changeSet.comparison;
  const authorities = { base: new Authority(base), head: new Authority(head) };
  for (const requirement of requirementsOf(changeSet, authorities)) {
    const fault = faultOf(requirement, authorities, approvers, changeSet.ref);
    if (fault) yield { rule: HISTORY_RULES.notApproved, location: requirement.location, ...fault };
  }
  yield* verificationFindings(changeSet, authorities.base, approvers);
}

function faultOf(
  { action, parties, isProtected, grantees }: Requirement,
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
  if (isProtected) {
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

  // The base has no possible approver. The change passes, or a first owner or manager could never be named. But those
  // who gain a right from it cannot be its only approver.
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
  // The "@" is dropped so that pasting the message into GitHub notifies nobody.
  const handle = github?.replace(/^@/, '');
  return handle === undefined || handle === id ? id : `${id} (${handle})`;
}

/** The keys that decide who may approve changes. */
const GRANTING_KEYS = ['owners', 'managers', 'members', 'github', 'email'];

/** One approval that a change needs. */
interface Requirement {
  /** What is done, as the subject of a sentence. */
  readonly action: string;
  readonly location: Location;
  /** Who may approve, according to the base. One of them is enough, and so is a manager of the catalog. */
  readonly parties: readonly Party[];
  /** Whether the change is refused even when no possible approver has a GitHub handle. */
  readonly isProtected: boolean;
  /** When the change alters who may approve: those who may do so in the head. */
  readonly grantees?: readonly Party[];
}

interface Authorities {
  readonly base: Authority;
  readonly head: Authority;
}

/** The approvals that a change needs. Inherited changes need none. */
function* requirementsOf({ comparison, changes }: ChangeSet, authorities: Authorities): Generator<Requirement> {
  const own = changes.filter((found) => !found.inherited && !onlyVerifies(found));
  for (const [entities, group] of Map.groupBy(own, (found) => found.entities)) {
    const location = locationOfChange(group[0] as FoundChange, comparison);
    const grants = group.some(({ key, fields }) => !fields && GRANTING_KEYS.includes(key ?? ''));
    if (!entities) {
      const grantees = grants ? authorities.head.managers : undefined;
      yield { action: 'Changing catalog.yaml', location, parties: [], isProtected: false, grantees };
      continue;
    }
    const { before, after } = entities;
    const entity = after ?? before;
    const action = `${before ? (after ? 'Changing' : 'Removing') : 'Adding'} ${nounFor({ entity })}`;
    const destination =
      after &&
      (!before || group.some(({ key }) => key === 'parent')) &&
      approversOfDestination(after, comparison, authorities.base);
    if (before) {
      const parties = authorities.base.over(before);
      const isProtected = before.owners.length > 0 || authorities.base.isManaged(comparison.base.holderOf(before));
      const grantees = grants && after ? authorities.head.over(after) : undefined;
      yield { action, location, parties, isProtected, grantees };
      if (destination) {
        const move = `Moving ${nounFor({ entity })} to ${quote(entity.parent ?? '')}`;
        yield { action: move, location: locationOf(comparison.head, { entity }, 'parent'), ...destination };
      }
    } else if (destination) yield { action, location, ...destination };
    // A version set made by `version link` has no owners. The owners of its members approve it, below.
    else if (entity.kind !== 'versionSet' || entity.owners.length > 0 || entity.versions.length === 0) {
      const parties = authorities.head
        .ownersOf(entity)
        .flatMap((owner) => (comparison.predecessorOf(owner) as Party) ?? []);
      yield { action, location, parties, isProtected: false };
    }
    if (entity.kind === 'versionSet') yield* linkRequirements(entities, comparison, authorities.base);
  }
}

/**
 * Whether a change only adds or renews verifications, which `verificationFindings` checks. Removing one is an ordinary
 * edit.
 */
function onlyVerifies({ key, entities }: FoundChange): boolean {
  if (key !== 'verifications') return false;
  const [old, now] = [entities?.before, entities?.after].map((asset) =>
    asset && 'verifications' in asset ? (asset.verifications ?? []).map(({ form }) => form) : [],
  );
  return old?.every((form) => now?.includes(form)) ?? false;
}

/** Who may put something in its glossary node, judged by the nearest node above it that the base has. */
function approversOfDestination(
  entity: Entity,
  comparison: Comparison,
  authority: Authority,
): Pick<Requirement, 'parties' | 'isProtected'> | undefined {
  const above = entity.parent === undefined ? [] : comparison.head.ancestorsOf(entity);
  const nearest = above.findLast((ancestor) => ancestor.kind === 'glossaryNode' && comparison.predecessorOf(ancestor));
  const node = nearest && comparison.predecessorOf(nearest);
  if (!node || (node.owners.length === 0 && !authority.isManaged(node))) return undefined;
  const parties = [...authority.ownersOf(node), ...authority.managersBelow(node, nearest === above.at(-1))];
  return { parties, isProtected: true };
}

/** Linking or unlinking a version needs approval from the member's owners, although only the set's file changes. */
function* linkRequirements(
  { before, after }: Pair<Entity>,
  comparison: Comparison,
  authority: Authority,
): Generator<Requirement> {
  const { base, head } = comparison;
  const membersOf = (set: Entity | undefined, catalog: Catalog): Entity[] =>
    set?.kind === 'versionSet' ? set.versions.flatMap(({ member }) => catalog.get(set.memberKind, member) ?? []) : [];
  // A member that this change adds to or removes from the catalog already needs an approval for that.
  const old = new Set(membersOf(before, base).filter((member) => comparison.successorOf(member)));
  const now = new Set(membersOf(after, head).flatMap((member) => comparison.predecessorOf(member) ?? []));
  for (const member of old.symmetricDifference(now)) {
    const set = nounFor({ entity: after ?? before });
    const noun = nounFor({ entity: member });
    yield {
      action: now.has(member) ? `Linking ${noun} to ${set}` : `Unlinking ${noun} from ${set}`,
      location: after ? locationOf(head, { entity: after }, 'versions') : locationOf(base, { entity: before }),
      parties: authority.over(member),
      isProtected: member.owners.length > 0,
    };
  }
}

/** A new verification must be by someone who is assigned the form in the base, and who approved this change. */
function* verificationFindings(
  { comparison, changes, ref }: ChangeSet,
  authority: Authority,
  approvers: ReadonlySet<string>,
): Generator<Finding> {
  const { base, head } = comparison;
  /** The entity that a reference names: the base's version if there is one, or else the head's. */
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
    if (!after || !takesForms(after) || fields || (key !== 'verifications' && change !== 'added')) continue;
    const known = (before && takesForms(before) && before.verifications) || [];
    const { document } = fileThatSets(head.layersOf(after), 'verifications');
    for (const verification of document.data.verifications ?? []) {
      const form = earliest('head', verification.form, 'form');
      const person = earliest('head', verification.by, 'person');
      // An unknown form or person has an error of its own.
      if (form?.kind !== 'form' || person?.kind !== 'person' || known.some((old) => isSameAs(old, verification)))
        continue;

      const actors = actorsOf(form, before && takesForms(before) ? before : after, base);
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
