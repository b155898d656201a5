import type { Diagnostic, Finding, Rule } from '../model/finding.ts';
import { compareText } from '../model/text.ts';
import type { Catalog } from '../resolve/catalog.ts';
import { newerFormatAmong } from '../store/load.ts';
import { FILE_RULES } from '../store/rules.ts';
import { brandingCheck } from './branding.ts';
import type { Check } from './check.ts';
import { coverageCheck } from './coverage.ts';
import { cycleCheck } from './cycles.ts';
import { docsCheck } from './docs.ts';
import { driftCheck } from './drift.ts';
import { fieldCheck } from './fields.ts';
import { filterCheck } from './forms/filters.ts';
import { promptCheck } from './forms/prompts.ts';
import { standingCheck } from './forms/standing.ts';
import { friendlyCheck } from './friendly.ts';
import { HISTORY_RULES } from './gate/rules.ts';
import { glossaryCheck } from './governance/glossary.ts';
import { propertyCheck } from './governance/properties.ts';
import { versionCheck } from './governance/versions.ts';
import { identityCheck } from './identity.ts';
import { managerCheck } from './managers.ts';
import { privacyCheck } from './privacy.ts';
import { referenceCheck } from './references.ts';
import { excuseRemoved, removedRule } from './removed.ts';
import { reviewCheck } from './reviews.ts';
import { settingsFindings, settingsRules, severityOf } from './severity.ts';
import { sourceCheck } from './sources.ts';
import { viewCheck } from './views.ts';
import { excuseWithheld } from './withheld.ts';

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
