import type { Finding, Location, Rule } from '../../core/model/finding.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Form } from '../../core/resolve/forms/assignment.ts';
import { CONDITIONS } from '../../core/resolve/forms/conditions.ts';
import { criteriaOf, type FullCriterion } from '../../core/resolve/forms/criteria.ts';
import { FILTER_FIELDS, type FilterField, filterField, PROPERTY_PREFIX } from '../../core/resolve/forms/filters.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import { typeFault } from '../../core/resolve/property-values.ts';
import type { Check } from './check.ts';
import { ReferenceChecker } from './references.ts';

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

type Fault = Pick<Finding, 'problem' | 'fix'>;

export const filterCheck: Check = {
  rules: [unknownField, badValue],
  *run(catalog) {
    const checker = new ReferenceChecker(catalog);
    for (const form of catalog.all('form')) {
      for (const [criterion, locate] of writtenCriteria(form, catalog)) {
        const field = filterField(criterion.field, catalog);
        if (!field) yield { rule: unknownField, location: locate('field'), ...fieldFault(criterion.field, catalog) };
        for (const { problem, fix } of field ? valueFaults(criterion, field, checker, catalog) : [])
          yield { rule: badValue, location: locate('values'), problem, fix };
      }
    }
  },
};

function writtenCriteria(form: Form, catalog: Catalog): [FullCriterion, (key: 'field' | 'values') => Location][] {
  const { document } = fileThatSets(catalog.layersOf(form), 'filter');
  const { filter } = document.data;
  const spelledOut = Array.isArray(filter) ? filter.flatMap(({ all }) => all) : undefined;
  return criteriaOf(filter)
    .flat()
    .map((criterion, index) => [
      criterion,
      (key) =>
        spelledOut
          ? document.locate(spelledOut[index], key)
          : document.locate(filter, criterion.field, key === 'field' ? 'key' : 'value'),
    ]);
}

function fieldFault(name: string, catalog: Catalog): Fault {
  const properties = catalog.all('structuredProperty').map(({ id }) => PROPERTY_PREFIX + id);
  const fields = [...FILTER_FIELDS.keys()];
  const guess = didYouMean(name, [...fields, ...properties]) ?? didYouMean(PROPERTY_PREFIX + name, properties);
  if (name.startsWith(PROPERTY_PREFIX)) {
    const problem = `A filter cannot test ${quote(name)}, as there is no such property.`;
    return { problem, fix: guess ?? 'Add its file to properties/, or correct the id.' };
  }
  const choices = `Use ${listOf([...fields, `${PROPERTY_PREFIX}ID`], 'or')}.`;
  return { problem: `A filter has no field ${quote(name)}.`, fix: guess ? `${guess} ${choices}` : choices };
}

function* valueFaults(
  { field: name, condition, values }: FullCriterion,
  { kinds, choices, property, normalize = String }: FilterField,
  checker: ReferenceChecker,
  catalog: Catalog,
): Generator<Fault> {
  const { takes } = CONDITIONS[condition];
  if (takes === 'nothing') return;
  if (values.length === 0)
    yield { problem: `The test of ${quote(name)} has no values.`, fix: 'Add "values", or use "condition: EXISTS".' };
  if (takes === 'bound' && values.length > 1)
    yield { problem: `${condition} compares with its first value only.`, fix: 'Remove the others.' };

  for (const value of takes === 'text' ? [] : values) {
    const fault = property && typeFault(property, value, catalog);
    if (fault) yield fault;
    if (fault || takes !== 'exact') continue;
    const unknown = kinds && checker.faultOf(value, kinds.join(' '), 'form');
    if (unknown) yield unknown;
    if (choices && !choices.some((choice) => normalize(choice) === normalize(value))) {
      yield {
        problem: `No asset can have ${quote(value)} as its ${name}.`,
        fix: `Use ${listOf(choices.map(quote), 'or', 30)}.`,
      };
    }
  }
}
