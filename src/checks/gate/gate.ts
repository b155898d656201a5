import type { Diagnostic, Finding } from '../../core/model/finding.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Base } from '../diff/base.ts';
import { Comparison } from '../diff/comparison.ts';
import { findChanges } from '../diff/find-changes.ts';
import { inOrder, severityOf, validate } from '../validate.ts';
import { type Approvers, approvalFindings } from './approvals.ts';
import { breakingFindings } from './breaking.ts';
import type { ChangeSet } from './change-set.ts';
import { definitionFindings } from './definitions.ts';
import { ratchetFindings } from './ratchet.ts';
import { reviewLogFindings } from './review-log.ts';

const HISTORY_CHECKS = [breakingFindings, ratchetFindings, definitionFindings, reviewLogFindings];

/** Each of these rules of history says what a plain rule does, and also that the gap is new. */
const REPEATS: Readonly<Record<string, string>> = {
  'gate/unowned': 'docs/missing-owner',
  'gate/undescribed': 'docs/missing-description',
};

/** Every problem of `head`, and of the change that leads to it. Permissions are checked when there are `approvers`. */
export function validateSince(base: Base, head: Catalog, approvers?: Approvers): Diagnostic[] {
  const plain = validate(head);
  // A first catalog has nothing to break and nobody to ask, and all of its gaps count as old.
  if (!base.exists) return plain;
  const comparison = new Comparison(base.catalog, head);
  const proposal: ChangeSet = { comparison, changes: [...findChanges(comparison)], ref: base.ref };
  const history = [
    ...HISTORY_CHECKS.flatMap((check) => [...check(proposal)]),
    ...(approvers ? approvalFindings(proposal, approvers) : []),
  ].flatMap((finding) => rate(finding, comparison) ?? []);

  const errors = history.filter(({ severity }) => severity === 'error');
  const said = new Set(errors.map(({ rule, subjects }) => `${REPEATS[rule.id]} ${subjects}`));
  return inOrder([...history, ...plain.filter(({ rule, subjects }) => !said.has(`${rule.id} ${subjects}`))]);
}

/** The stricter of the two catalogs' levels: a change can tighten the gate for itself, and cannot loosen it. */
function rate(finding: Finding, { base, head }: Comparison): Diagnostic | undefined {
  const levels = [severityOf(finding, base.config), severityOf(finding, head.config)];
  const severity = levels.includes('error') ? 'error' : levels.find(Boolean);
  return severity && { ...finding, severity };
}
