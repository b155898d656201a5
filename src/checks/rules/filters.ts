import type { Finding, Location, Rule } from '../../core/model/finding.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import {
  CONDITIONS,
  criteriaOf,
  FILTER_FIELDS,
  type Filter,
  type FilterField,
  type FullCriterion,
  filterField,
  PROPERTY_PREFIX,
} from '../../core/resolve/forms/filters.ts';
import { typeFault } from '../../core/resolve/property-values.ts';
import type { Document } from '../../core/store/document.ts';
import { ReferenceChecker } from './references.ts';

/** The rules under which a filter's faults are reported. Forms and `defaults` each have their own. */
interface FilterRules {
  readonly unknownField: Rule;
  readonly badValue: Rule;
}

type FilterFault = Pick<Finding, 'problem' | 'fix'>;

/** Says what is wrong with a filter, wherever it was written. */
export class FilterChecker {
  readonly #catalog: Catalog;
  readonly #rules: FilterRules;
  readonly #references: ReferenceChecker;

  constructor(catalog: Catalog, rules: FilterRules) {
    this.#catalog = catalog;
    this.#rules = rules;
    this.#references = new ReferenceChecker(catalog);
  }

  *findingsOf(filter: Filter, document: Document<object>): Generator<Finding> {
    const [catalog, { unknownField, badValue }] = [this.#catalog, this.#rules];
    const spelledOut = Array.isArray(filter) ? filter.flatMap(({ all }) => all) : undefined;
    for (const [index, criterion] of criteriaOf(filter).flat().entries()) {
      const locate = (key: 'field' | 'values'): Location =>
        spelledOut
          ? document.locate(spelledOut[index], key)
          : document.locate(filter, criterion.field, key === 'field' ? 'key' : 'value');
      const field = filterField(criterion.field, catalog.directory);
      if (!field) yield { rule: unknownField, location: locate('field'), ...fieldFault(criterion.field, catalog) };
      for (const { problem, fix } of field ? valueFaults(criterion, field, this.#references, catalog) : [])
        yield { rule: badValue, location: locate('values'), problem, fix };
    }
  }
}

function fieldFault(name: string, catalog: Catalog): FilterFault {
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
  { kinds, refersTo = kinds?.join(' '), choices, property, takesGlobs, normalize = String }: FilterField,
  checker: ReferenceChecker,
  catalog: Catalog,
): Generator<FilterFault> {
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
    if (takesGlobs && value.startsWith('!')) {
      yield {
        problem: `The "!" of ${quote(value)} is read as part of a file's name, and excludes nothing.`,
        fix: 'Use the long form of a filter, with "negated: true".',
      };
    }
    const unknown = refersTo && checker.faultOf(value, refersTo, 'form');
    if (unknown) yield unknown;
    if (choices && !choices.some((choice) => normalize(choice) === normalize(value))) {
      yield {
        problem: `No asset can have ${quote(value)} as its ${name}.`,
        fix: `Use ${listOf(choices.map(quote), 'or', 30)}.`,
      };
    }
  }
}
