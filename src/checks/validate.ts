import type { Diagnostic, Finding, Rule } from '../core/model/finding.ts';
import { compareText } from '../core/model/text.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import { newerFormatAmong } from '../core/store/load.ts';
import { FILE_RULES } from '../core/store/rules.ts';
import { HISTORY_RULES } from './gate/rules.ts';
import { excuseRemoved, removedRule } from './removed.ts';
import type { Check } from './rules/check.ts';
import { coverageCheck } from './rules/coverage.ts';
import { cycleCheck } from './rules/cycles.ts';
import { docsCheck } from './rules/docs.ts';
import { driftCheck } from './rules/drift.ts';
import { fieldCheck } from './rules/fields.ts';
import { filterCheck } from './rules/filters.ts';
import { promptCheck } from './rules/forms.ts';
import { friendlyCheck } from './rules/friendly.ts';
import { glossaryCheck } from './rules/glossary.ts';
import { identityCheck } from './rules/identity.ts';
import { managerCheck } from './rules/managers.ts';
import { privacyCheck } from './rules/privacy.ts';
import { propertyCheck } from './rules/properties.ts';
import { referenceCheck } from './rules/references-references.ts';
import { reviewCheck } from './rules/reviews.ts';
import { brandingCheck } from './rules/settings.ts';
import { sourceCheck } from './rules/sources.ts';
import { standingCheck } from './rules/standing.ts';
import { versionCheck } from './rules/versions.ts';
import { viewCheck } from './rules/views.ts';
import { excuseWithheld } from './rules/withheld.ts';
import { settingsFindings, settingsRules, severityOf } from './severity.ts';

const CHECKS: readonly Check[] = [
  sourceCheck,
  brandingCheck,
  identityCheck,
  referenceCheck,
  cycleCheck,
  fieldCheck,
  docsCheck,
  coverageCheck,
  privacyCheck,
  friendlyCheck,
  viewCheck,
  driftCheck,
  glossaryCheck,
  propertyCheck,
  versionCheck,
  filterCheck,
  promptCheck,
  standingCheck,
  reviewCheck,
  managerCheck,
];

export const RULES: readonly Rule[] = [
  ...Object.values(FILE_RULES),
  ...settingsRules,
  ...CHECKS.flatMap((check) => check.rules),
  ...Object.values(HISTORY_RULES),
  removedRule,
];

/** Every problem of the catalog. */
export function validate(catalog: Catalog): Diagnostic[] {
  const { stored } = catalog;
  const findings = newerFormatAmong(stored.findings)
    ? stored.findings
    : [
        ...stored.findings,
        ...settingsFindings(stored.config, RULES),
        ...CHECKS.flatMap((check) => [...check.run(catalog)]),
      ];
  const rate = (finding: Finding): Diagnostic | undefined => {
    const severity = severityOf(finding, catalog.config);
    return severity && { ...finding, severity };
  };
  const excuse = excuseRemoved(stored.removed);
  const diagnostics = findings
    .map(rate)
    .map((diagnostic) =>
      diagnostic?.severity === 'error' ? rate(excuseWithheld(catalog, excuse(diagnostic))) : diagnostic,
    )
    .filter((diagnostic) => diagnostic !== undefined);
  return inOrder(diagnostics);
}

/** Errors first, then by file and position. */
export function inOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    (a, b) =>
      compareText(a.severity, b.severity) ||
      compareText(a.location.file, b.location.file) ||
      a.location.line - b.location.line ||
      a.location.column - b.location.column,
  );
}

export function errorsAmong(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

/** The errors that stop a build or an export. */
export function blockersAmong(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return errorsAmong(diagnostics).filter(({ rule }) => !rule.onlyFailsValidate);
}
