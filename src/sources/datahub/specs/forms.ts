import type { Criterion, FormSpec, Prompt } from '../../../core/format/form.ts';
import { ASSET_KINDS } from '../../../core/model/kinds.ts';
import { keyOf } from '../../../core/model/reference.ts';
import { PROPERTY_PREFIX } from '../../../core/resolve/forms/filters.ts';
import { KINDS_IN_FILTERS, keyFor, PROMPT_TYPES, promptPrefix } from '../../../lib/datahub/spellings.ts';
import { nameIn } from '../../../lib/datahub/urns.ts';
import type { SearchCriterion } from '../aspects.ts';
import { compact, ownedOf } from './common.ts';
import { criterionOf } from './filters.ts';
import type { Pointer, Scope } from './scope.ts';
import type { Subject } from './subjects.ts';

/** DataHub Cloud has these as well. */
const CLOUD_PROMPT_TYPES = {
  owner: 'OWNERSHIP',
  description: 'DOCUMENTATION',
  domain: 'DOMAIN',
  term: 'GLOSSARY_TERMS',
};

const assignedForms: Pointer = ({ forms }) =>
  [...(forms?.incompleteForms ?? []), ...(forms?.completedForms ?? [])].map(({ urn }) => urn);

export function formOf(subject: Subject, scope: Scope): FormSpec {
  const { formInfo: info, formAssets } = subject.aspects;
  const assets = [...(formAssets?.urns ?? []), ...scope.pointingAt(subject.urn, assignedForms).map(([urn]) => urn)];
  const assignees = [...(info?.actors?.users ?? []), ...(info?.actors?.groups ?? [])];
  return {
    ...ownedOf(subject, scope),
    type: info?.type === 'VERIFICATION' ? 'verification' : undefined,
    actors: compact({
      owners: info?.actors?.owners === false ? false : undefined,
      assignees: scope.references(subject, assignees, 'team', 'person'),
    }),
    assets: scope.references(subject, assets, ...ASSET_KINDS),
    filter: filterOf(subject, scope),
    prompts: info?.prompts?.flatMap(({ id, type: stated, title, description, required, ...params }): Prompt[] => {
      const type = keyFor({ ...PROMPT_TYPES, ...CLOUD_PROMPT_TYPES }, stated);
      const property = scope.reference(subject, params.structuredPropertyParams?.urn, 'structuredProperty');
      const name = `${nameIn(subject.urn)} → ${title ?? id}`;
      if (!type) scope.omissions.add(`prompts of the type ${stated}`, name);
      const prefix = promptPrefix(subject.urn);
      const ownId = id.startsWith(prefix) ? id.slice(prefix.length) : id;
      return type ? [compact({ id: ownId, type, title, description, property, required: required || undefined })] : [];
    }),
  };
}

function filterOf(subject: Subject, scope: Scope): FormSpec['filter'] {
  const groups = (subject.aspects.dynamicFormAssignment?.filter.or ?? []).flatMap(({ and = [] }) => {
    const all = and.map((criterion) => resolved(criterion, scope));
    const lost = and[all.indexOf(undefined)];
    // Leaving out one criterion would assign the form too widely, so its whole group goes.
    if (lost) scope.omissions.add('groups of filters that test other fields', `${nameIn(subject.urn)} → ${lost.field}`);
    return lost ? [] : { all: all as Criterion[] };
  });
  const [{ all = [] } = {}, another] = groups;
  const isShort =
    !another &&
    all.every(({ condition, negated, values }) => !condition && !negated && values) &&
    new Set(all.map(({ field }) => field)).size === all.length;
  if (!isShort) return groups;
  return Object.fromEntries(
    all.map(({ field, values = [] }) => [field, values.length === 1 ? String(values) : values]),
  );
}

function resolved(written: SearchCriterion, scope: Scope): Criterion | undefined {
  const criterion = criterionOf(written);
  const propertyId = scope.find(criterion?.property)?.id;
  if (!criterion || (criterion.property && propertyId === undefined)) return undefined;
  const { field, condition, values, negated } = criterion;
  // What is not in the catalog stays a URN, which matches once it has been imported.
  const named = (value: string): string => {
    const target = field in KINDS_IN_FILTERS ? scope.find(value) : undefined;
    return target ? (field === 'owner' ? keyOf(target) : target.id) : value;
  };
  return compact({
    field: propertyId === undefined ? field : PROPERTY_PREFIX + propertyId,
    condition: condition === 'EQUAL' ? undefined : condition,
    values: values.map(named),
    negated: negated || undefined,
  });
}
