import type { Prompt } from '../../core/format/form.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { asksForProperty, type Question, questionsOf } from '../../core/resolve/forms/answers.ts';
import type { Form } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, formStatuses, isPastDue } from '../../core/resolve/forms/status.ts';
import { lapseInWords } from '../../core/resolve/forms/wording.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import { appliesTo, pluralOf } from '../../core/resolve/property-values.ts';
import type { Check } from './check.ts';
import { FilterChecker } from './filters.ts';

const invalidPrompt: Rule = {
  id: 'forms/invalid-prompt',
  summary: 'A prompt repeats an id, lacks its property, or is about fields and required.',
  severity: 'error',
  onlyFailsValidate: true,
};
const unanswerable: Rule = {
  id: 'forms/unanswerable',
  summary: 'A form is assigned to nobody, or asks for a property that its assets cannot have.',
  severity: 'warning',
};

type PromptFault = Omit<Finding, 'location'> & { readonly key: keyof Prompt };

export const promptCheck: Check = {
  rules: [invalidPrompt, unanswerable],
  *run(catalog) {
    for (const form of catalog.all('form')) {
      const { document } = fileThatSets(catalog.layersOf(form), 'prompts');
      const questions = questionsOf(form, catalog);
      const ids = new Set<string>();
      for (const [index, prompt] of (form.prompts ?? []).entries()) {
        const faults = [...shapeFaults(prompt, ids), ...holderFaults(questions[index] as Question, form, catalog)];
        for (const { key, ...fault } of faults) yield { ...fault, location: document.locate(prompt, key) };
        ids.add(prompt.id);
      }
      if (form.actors?.owners === false && !form.actors.assignees?.length) {
        yield {
          rule: unanswerable,
          location: fileThatSets(catalog.layersOf(form), 'actors').document.locate(form.actors),
          problem: `Nobody is asked to fill in the form ${quote(form.id)}.`,
          fix: 'Add "assignees", or remove "owners: false".',
        };
      }
    }
  },
};

function* shapeFaults({ id, type, property, required }: Prompt, earlier: ReadonlySet<string>): Generator<PromptFault> {
  const fault = (key: keyof Prompt, problem: string, fix: string): PromptFault => ({
    rule: invalidPrompt,
    key,
    problem: `The prompt ${quote(id)} ${problem}.`,
    fix,
  });
  if (earlier.has(id)) yield fault('id', 'has the id of an earlier one', 'Give each prompt its own.');
  if (asksForProperty(type) && property === undefined)
    yield fault('type', 'does not say which property holds its answer', 'Add "property".');
  if (!asksForProperty(type) && property !== undefined)
    yield fault('property', `has the type ${type}, which takes no property`, 'Remove it, or write "type: property".');
  if (type === 'fieldProperty' && required)
    yield fault('required', 'is about fields, and so cannot be required', 'Remove "required".');
}

function* holderFaults({ id, type, property }: Question, form: Form, catalog: Catalog): Generator<PromptFault> {
  if (!property) return;
  const kinds = formStatuses(catalog).flatMap((status) => (status.form === form ? status.asset.kind : []));
  const holders = type === 'fieldProperty' ? (['field'] as const) : [...new Set(kinds)];
  const refused = holders.filter((holder) => !appliesTo(property, holder));
  if (refused.length === 0) return;
  yield {
    rule: unanswerable,
    key: 'property',
    problem: `The prompt ${quote(id)} asks for the property ${quote(property.id)}, which ${listOf(refused.map(pluralOf))} cannot have.`,
    fix: `Add ${listOf(refused.map(quote))} to the property's "appliesTo", or change the form.`,
  };
}

const unknownField: Rule = {
  id: 'forms/unknown-filter-field',
  summary: "A form's filter tests a field or a property that does not exist.",
  severity: 'error',
};
const badValue: Rule = {
  id: 'forms/filter-value',
  summary: "A value in a form's filter can match nothing, or is not used.",
  severity: 'warning',
};

export const filterCheck: Check = {
  rules: [unknownField, badValue],
  *run(catalog) {
    const checker = new FilterChecker(catalog, { unknownField, badValue });
    for (const form of catalog.all('form')) {
      const { document } = fileThatSets(catalog.layersOf(form), 'filter');
      yield* checker.findingsOf(document.data.filter, document);
    }
  },
};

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

export const formStatusCheck: Check = {
  rules: [overdue, overdueVerification, lapsed, unauthorized],
  *run(catalog) {
    for (const [form, statuses] of Map.groupBy(formStatuses(catalog), (status) => status.form)) {
      if (isPastDue(form)) yield* lateFindings(form, statuses, catalog);
      for (const status of statuses) yield* lapseFindings(status, catalog);
    }
  },
};

// An overdue form gets one finding. One for each asset could mean thousands on the day after it was due.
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
