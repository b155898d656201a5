import type { Finding } from '../../core/model/finding.ts';
import { listOf } from '../../core/model/text.ts';
import { Authority, type Party } from '../../core/resolve/authority.ts';
import type { Proposal } from './proposal.ts';
import { type Authorities, type Requirement, requirementsOf } from './requirements.ts';
import { HISTORY_RULES } from './rules.ts';
import { verificationFindings } from './verifications.ts';

/** Folded handles. */
export type Approvers = ReadonlySet<string>;

/** Owners, managers, members and handles are all the base's, so that nobody grants themselves a right. */
export function* approvalFindings(proposal: Proposal, approvers: Approvers): Generator<Finding> {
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
