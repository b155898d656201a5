import type { Finding, Rule } from '../../core/model/finding.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Form } from '../../core/resolve/forms/assignment.ts';
import { isPastDue } from '../../core/resolve/forms/due.ts';
import { type FormStatus, formStatuses } from '../../core/resolve/forms/status.ts';
import { lapseInWords } from '../../core/resolve/forms/wording.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import type { Check } from './check.ts';

const overdue: Rule = {
  id: 'forms/overdue',
  summary: 'A form is past its due date, and not complete for every asset.',
  severity: 'error',
  onlyFailsValidate: true,
};
const overdueVerification: Rule = {
  id: 'forms/overdue-verification',
  summary: 'A form is past its due date, and a complete asset is not verified.',
  severity: 'warning',
  onlyFailsValidate: true,
};
const lapsed: Rule = {
  id: 'forms/lapsed-verification',
  summary: 'The answers to a form have changed since they were verified.',
  severity: 'warning',
  onlyFailsValidate: true,
};
const unauthorized: Rule = {
  id: 'forms/unauthorized-verification',
  summary: 'A form was verified by someone who is not assigned to it.',
  severity: 'warning',
  onlyFailsValidate: true,
};

const MOST_NAMED = 5;

export const standingCheck: Check = {
  rules: [overdue, overdueVerification, lapsed, unauthorized],
  *run(catalog) {
    for (const [form, statuses] of Map.groupBy(formStatuses(catalog), (status) => status.form)) {
      if (isPastDue(form)) yield* lateFindings(form, statuses, catalog);
      for (const status of statuses) yield* lapseFindings(status, catalog);
    }
  },
};

// One finding for the form, where one for each asset could be thousands on the same morning.
function* lateFindings(form: Form, statuses: readonly FormStatus[], catalog: Catalog): Generator<Finding> {
  const { document } = fileThatSets(catalog.layersOf(form), 'due');
  for (const [state, rule] of [
    ['incomplete', overdue],
    ['unverified', overdueVerification],
  ] as const) {
    const late = statuses.filter((status) => status.state === state).map(({ asset }) => asset.id);
    if (late.length === 0) continue;
    yield {
      rule,
      location: document.locate(document.data, 'due'),
      problem: `The form ${quote(form.id)} was due on ${form.due}, and is ${state} for ${count(late.length, 'asset')}: ${listOf(late, 'and', MOST_NAMED)}.`,
      fix: 'Run "fieldbook forms status" to see what is left, or move the date.',
    };
  }
}

function* lapseFindings({ form, asset, lapse }: FormStatus, catalog: Catalog): Generator<Finding> {
  if (!lapse) return;
  yield {
    rule: lapse.reason === 'unauthorized' ? unauthorized : lapsed,
    location: fileThatSets(catalog.layersOf(asset), 'verifications').document.locate(lapse.verification),
    tier: asset.tier,
    problem: `For the form ${quote(form.id)} of ${quote(asset.id)}, ${lapseInWords(lapse)}.`,
    fix: 'Have someone who is assigned check the answers, and run "fieldbook forms verify".',
  };
}
