import type { Diagnostic, Finding } from '../../core/model/finding.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Base } from '../diff/base.ts';
import { Comparison } from '../diff/comparison.ts';
import { findChanges } from '../diff/find-changes.ts';
import { severityOf, sortDiagnostics, validate } from '../validate.ts';
import { type Approvers, approvalFindings } from './approvals.ts';
import { breakingFindings, uncheckedFindings } from './breaking.ts';
import type { ChangeSet } from './change-set.ts';
import { definitionFindings } from './definitions.ts';
import { ratchetFindings } from './ratchet.ts';
import { reviewLogFindings } from './review-log.ts';

const HISTORY_CHECKS = [breakingFindings, uncheckedFindings, ratchetFindings, definitionFindings, reviewLogFindings];

/** When a gate rule on the left reports an error, the ordinary rule on the right is not repeated for that asset. */
const SUPERSEDES: Readonly<Record<string, string>> = {
  'gate/unowned': 'docs/missing-owner',
  'gate/undescribed': 'docs/missing-description',
};

/** Every problem of `head`, and of the change that leads to it. Permissions are checked when there are `approvers`. */
export function validateSince(base: Base, head: Catalog, approvers?: Approvers): Diagnostic[] {
  const ordinary = validate(head);
  // The change that adds the catalog can break nothing and has no approvers yet. Its gaps are not counted as new.
  if (!base.exists) return ordinary;
  const comparison = new Comparison(base.catalog, head);
  const changeSet: ChangeSet = { comparison, changes: [...findChanges(comparison)], ref: base.ref };
  const history = [
    ...HISTORY_CHECKS.flatMap((check) => [...check(changeSet)]),
    ...(approvers ? approvalFindings(changeSet, approvers) : []),
  ].flatMap((finding) => rate(finding, comparison) ?? []);

  const errors = history.filter(({ severity }) => severity === 'error');
  const reported = new Set(errors.map(({ rule, subjects }) => `${SUPERSEDES[rule.id]} ${subjects}`));
  return sortDiagnostics([
    ...history,
    ...ordinary.filter(({ rule, subjects }) => !reported.has(`${rule.id} ${subjects}`)),
  ]);
}

/** Uses the stricter of the base's and the head's severity, so that a change cannot relax the rules that check it. */
function rate(finding: Finding, { base, head }: Comparison): Diagnostic | undefined {
  const levels = [severityOf(finding, base.config), severityOf(finding, head.config)];
  const severity = levels.includes('error') ? 'error' : levels.find(Boolean);
  return severity && { ...finding, severity };
}
