import type { Condition } from '../../../core/format/form.ts';
import { CONDITIONS, type FullCriterion } from '../../../core/resolve/forms/filters.ts';
import { EXTRA_PREFIX } from '../../../lib/datahub/extras.ts';
import { keyFor, PROPERTY_SEARCH_PREFIX, SEARCH_FIELDS, subtypeOf } from '../../../lib/datahub/spellings.ts';
import { asUrn, nameIn } from '../../../lib/datahub/urns.ts';
import { CARRIED, type SearchCriterion } from '../aspects.ts';

const TIER_VALUE = `${EXTRA_PREFIX}tier=`;

/** Further names that DataHub's search has for the same fields. */
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['env', 'environment'],
  ['platformInstance', 'platformInstance'],
  ['entityType', 'kind'],
]);

/** Converts a DataHub search criterion, leaving URNs and entity types as they are. It is undefined when filters have no such test. */
export function criterionOf(criterion: SearchCriterion): (FullCriterion & { property?: string }) | undefined {
  const { condition = 'EQUAL', negated = false, value } = criterion;
  if (!Object.hasOwn(CONDITIONS, condition)) return undefined;
  const name = criterion.field.replace(/\.keyword$/, '');
  const values = criterion.values?.length ? criterion.values : value ? [value] : [];
  const test = { condition: condition as Condition, values, negated };
  if (name.startsWith(PROPERTY_SEARCH_PREFIX))
    return { field: name, ...test, property: asUrn('structuredProperty', name.slice(PROPERTY_SEARCH_PREFIX.length)) };
  if (name === 'customProperties' && values.length > 0 && values.every((text) => text.startsWith(TIER_VALUE)))
    return { field: 'tier', ...test, values: values.map((text) => text.slice(TIER_VALUE.length)) };
  const field = keyFor(SEARCH_FIELDS, name) ?? SYNONYMS.get(name);
  return field === undefined ? undefined : { field, ...test, values: values.map((text) => spelled(field, text)) };
}

function spelled(field: string, value: string): string {
  if (field === 'platform' || field === 'platformInstance') return nameIn(value);
  // The API spells `dataJob` as DATA_JOB.
  if (field === 'kind')
    return CARRIED.keys().find((type) => type.toLowerCase() === value.replaceAll('_', '').toLowerCase()) ?? value;
  return field === 'subtype' ? subtypeOf(value) : value;
}
