import type { Prompt } from '../../core/format/form.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { asksForProperty, type Question, questionsOf } from '../../core/resolve/forms/answers.ts';
import type { Form } from '../../core/resolve/forms/assignment.ts';
import { formStatuses } from '../../core/resolve/forms/status.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import { appliesTo, pluralOf } from '../../core/resolve/property-values.ts';
import type { Check } from './check.ts';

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

type Fault = Omit<Finding, 'location'> & { readonly key: keyof Prompt };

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

function* shapeFaults({ id, type, property, required }: Prompt, earlier: ReadonlySet<string>): Generator<Fault> {
  const fault = (key: keyof Prompt, problem: string, fix: string): Fault => ({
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

function* holderFaults({ id, type, property }: Question, form: Form, catalog: Catalog): Generator<Fault> {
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
