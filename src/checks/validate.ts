import type { CatalogConfig } from '../core/format/config.ts';
import type { Diagnostic, Finding, Rule, Severity } from '../core/model/finding.ts';
import { didYouMean } from '../core/model/suggest.ts';
import { compareText, quote } from '../core/model/text.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { Document } from '../core/store/document.ts';
import { newerFormatAmong } from '../core/store/load.ts';
import { FILE_RULES } from '../core/store/rules.ts';
import { HISTORY_RULES } from './gate/rules.ts';
import type { Check } from './rules/check.ts';
import { coverageCheck } from './rules/coverage.ts';
import { cycleCheck, usesCycleCheck } from './rules/cycles.ts';
import { defaultsCheck } from './rules/defaults.ts';
import { docsCheck } from './rules/docs.ts';
import { driftCheck } from './rules/drift.ts';
import { fieldCheck } from './rules/fields.ts';
import { filterCheck, formStatusCheck, promptCheck } from './rules/forms.ts';
import { glossaryCheck, managerCheck } from './rules/glossary.ts';
import { identityCheck } from './rules/identity.ts';
import { ownerTypeCheck } from './rules/owner-types.ts';
import { downgradeIfWithheld, privacyCheck } from './rules/privacy.ts';
import { propertyCheck } from './rules/properties.ts';
import { referenceCheck } from './rules/references.ts';
import { reviewCheck } from './rules/reviews.ts';
import { brandingCheck, sourceCheck } from './rules/settings.ts';
import { unmarkedCheck } from './rules/unmarked.ts';
import { versionCheck } from './rules/versions.ts';
import { friendlyCheck, viewCheck } from './rules/views.ts';

const CHECKS: readonly Check[] = [
  sourceCheck,
  brandingCheck,
  identityCheck,
  referenceCheck,
  ownerTypeCheck,
  defaultsCheck,
  cycleCheck,
  usesCycleCheck,
  fieldCheck,
  docsCheck,
  coverageCheck,
  privacyCheck,
  unmarkedCheck,
  friendlyCheck,
  viewCheck,
  driftCheck,
  glossaryCheck,
  propertyCheck,
  versionCheck,
  filterCheck,
  promptCheck,
  formStatusCheck,
  reviewCheck,
  managerCheck,
];

const badSetting: Rule = {
  id: 'config/invalid-rule',
  summary: 'catalog.yaml names a rule that does not exist, or lowers one that cannot be lowered.',
  severity: 'error',
  fixed: true,
};

const removedRule: Rule = {
  id: 'generated/removed',
  summary: 'A file depends on something that an import has removed.',
  severity: 'warning',
};

export const RULES: readonly Rule[] = [
  ...Object.values(FILE_RULES),
  badSetting,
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
  const downgrade = downgradeIfRemoved(stored.removed);
  const diagnostics = findings
    .map(rate)
    .map((diagnostic) =>
      diagnostic?.severity === 'error' ? rate(downgradeIfWithheld(catalog, downgrade(diagnostic))) : diagnostic,
    )
    .filter((diagnostic) => diagnostic !== undefined);
  return sortDiagnostics(diagnostics);
}

/** Errors first, then by file and position. */
export function sortDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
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

/** The severity that catalog.yaml or the rule's default gives a finding; undefined when it is switched off. */
export function severityOf({ rule, tier }: Finding, config: CatalogConfig): Severity | undefined {
  const setting = rule.fixed ? undefined : config.rules?.[rule.id];
  const level = typeof setting === 'object' ? setting[tier ?? 'untiered'] : setting;
  if (level === undefined) return (tier && rule.severityByTier?.[tier]) ?? rule.severity;
  if (level === 'off') return undefined;
  return level === 'error' ? 'error' : 'warning';
}

function* settingsFindings(config: Document<CatalogConfig>, rules: readonly Rule[]): Generator<Finding> {
  const settings = config.data.rules ?? {};
  const ids = rules.map((rule) => rule.id);
  for (const [id, level] of Object.entries(settings)) {
    const rule = rules.find((candidate) => candidate.id === id);
    const at = { rule: badSetting, location: config.locate(settings, id, 'key') };
    if (!rule) {
      const fix = didYouMean(id, ids) ?? 'Use an id as "fieldbook validate" prints it, such as docs/missing-owner.';
      yield { ...at, problem: `No rule is called ${quote(id)}.`, fix };
    } else if (rule.fixed && level !== 'error') {
      const problem = `${id} is always an error, as the catalog cannot be read whole while it is broken.`;
      yield { ...at, problem, fix: 'Remove this line.' };
    }
  }
}

/**
 * An import must not fail because its source dropped something that hand-written files refer to. The import lists such
 * things in removed.yaml, and errors about them become `generated/removed` warnings until those files are fixed.
 */
function downgradeIfRemoved(removed: ReadonlyMap<string, readonly string[]>): (finding: Finding) => Finding {
  const layerOf = new Map([...removed].flatMap(([layer, subjects]) => subjects.map((subject) => [subject, layer])));
  return (finding) => {
    const subject = finding.subjects?.find((candidate) => layerOf.has(candidate));
    if (subject === undefined) return finding;
    return {
      ...finding,
      rule: removedRule,
      problem: `${finding.problem} An import removed ${subject} from ${layerOf.get(subject)}.`,
      fix: 'Remove what was written about it, or point it at what took its place.',
    };
  };
}
