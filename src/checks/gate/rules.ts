import type { Rule } from '../../core/model/finding.ts';

function since(id: string, summary: string, severity: Rule['severity'] = 'error'): Rule {
  return { id: `gate/${id}`, summary: `With --since: ${summary}`, severity };
}

function approval(id: string, summary: string): Rule {
  return { id: `gate/${id}`, summary: `With --approved-by: ${summary}`, severity: 'error' };
}

/** The rules that compare the catalog with its base branch. gate.ts applies them. */
export const HISTORY_RULES = {
  breakingChange: {
    ...since(
      'breaking-change',
      'a change breaks something that was not deprecated first, and gives no reason.',
      'warning',
    ),
    severityByTier: { P0: 'error', P1: 'error' },
  },
  notChecked: since(
    'not-checked',
    'a changed dbt model could not be worked out, so a break could be missed.',
    'warning',
  ),
  earlyRemoval: since('early-removal', 'something is broken before the day that its deprecation announced.', 'warning'),
  unusedAcknowledgement: since(
    'unused-acknowledgement',
    'a new acknowledgement matches no breaking change.',
    'warning',
  ),
  unowned: since('unowned', 'an asset is added without an owner, or loses its last one.'),
  undescribed: since('undescribed', 'an asset is added without a description, or loses it.'),
  undescribedField: since('undescribed-field', 'a field is added without a description, or loses it.'),
  versionSetChanged: since('version-set-changed', "a version set's scheme or kind changes."),
  propertyRetyped: since('property-retyped', "a property's type changes."),
  valueInUse: since('value-in-use', 'a property no longer allows a value that was in use.'),
  immutableValue: since('immutable-value', 'a value of an immutable property is changed or removed.'),
  reviewLogRewritten: since('review-log-rewritten', 'an entry of the review log is changed, moved or removed.'),
  notApproved: approval('not-approved', 'nobody who may approve a change has done so.'),
  wrongVerifier: approval(
    'wrong-verifier',
    'a new verification is by someone who was not assigned, or has not approved.',
  ),
} as const satisfies Record<string, Rule>;
