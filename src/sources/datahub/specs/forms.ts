import type { Criterion, FormSpec, Prompt } from '../../../core/format/form.ts';
import { FORM_KINDS } from '../../../core/model/kinds.ts';
import { keyOf } from '../../../core/model/reference.ts';
import { SUBTYPE_BY_TYPE, urnTypes } from '../../../core/model/urn.ts';
import { PROPERTY_PREFIX } from '../../../core/resolve/forms/filters.ts';
import { KINDS_IN_FILTERS, keyFor, PROMPT_TYPES, promptPrefix } from '../../../lib/datahub/spellings.ts';
import { kindOfType, nameIn } from '../../../lib/datahub/urns.ts';
import type { SearchCriterion } from '../aspects.ts';
import { compact, ownedOf } from './common.ts';
import type { DatahubEntity } from './entities.ts';
import { criterionOf } from './filters.ts';
import type { Pointer, UrnResolver } from './resolver.ts';

/** DataHub Cloud has these as well. */
const CLOUD_PROMPT_TYPES = {
  owner: 'OWNERSHIP',
  description: 'DOCUMENTATION',
  domain: 'DOMAIN',
  term: 'GLOSSARY_TERMS',
};

const assignedForms: Pointer = ({ forms }) =>
  [...(forms?.incompleteForms ?? []), ...(forms?.completedForms ?? [])].map(({ urn }) => urn);

export function formOf(entity: DatahubEntity, resolver: UrnResolver): FormSpec {
  const { formInfo: info, formAssets } = entity.aspects;
  const assets = [...(formAssets?.urns ?? []), ...resolver.pointingAt(entity.urn, assignedForms).map(([urn]) => urn)];
  const assignees = [...(info?.actors?.users ?? []), ...(info?.actors?.groups ?? [])];
  return {
    ...ownedOf(entity, resolver),
    type: info?.type === 'VERIFICATION' ? 'verification' : undefined,
    actors: compact({
      owners: info?.actors?.owners === false ? false : undefined,
      assignees: resolver.references(entity, assignees, 'team', 'person'),
    }),
    assets: resolver.references(entity, assets, ...FORM_KINDS),
    filter: filterOf(entity, resolver),
    prompts: info?.prompts?.flatMap(({ id, type: stated, title, description, required, ...params }): Prompt[] => {
      const type = keyFor({ ...PROMPT_TYPES, ...CLOUD_PROMPT_TYPES }, stated);
      const property = resolver.reference(entity, params.structuredPropertyParams?.urn, 'structuredProperty');
      const name = `${nameIn(entity.urn)} → ${title ?? id}`;
      if (!type) resolver.omissions.add(`prompts of the type ${stated}`, name);
      const prefix = promptPrefix(entity.urn);
      const ownId = id.startsWith(prefix) ? id.slice(prefix.length) : id;
      return type ? [compact({ id: ownId, type, title, description, property, required: required || undefined })] : [];
    }),
  };
}

function filterOf(entity: DatahubEntity, resolver: UrnResolver): FormSpec['filter'] {
  const groups = (entity.aspects.dynamicFormAssignment?.filter.or ?? []).flatMap(({ and = [] }) => {
    const all = and.map((criterion) => resolved(criterion, resolver));
    const lost = and[all.indexOf(undefined)];
    // Leaving out one criterion would assign the form too widely, so its whole group goes.
    if (lost)
      resolver.omissions.add('groups of filters that test other fields', `${nameIn(entity.urn)} → ${lost.field}`);
    return lost ? [] : { all: all.flat() as Criterion[] };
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

function resolved(written: SearchCriterion, resolver: UrnResolver): Criterion[] | undefined {
  const criterion = criterionOf(written);
  const propertyId = resolver.find(criterion?.property)?.id;
  if (!criterion || (criterion.property && propertyId === undefined)) return undefined;
  const { field, condition, values, negated } = criterion;
  // What is not in the catalog stays a URN, which matches once it has been imported.
  const named = (value: string): string => {
    const target = field in KINDS_IN_FILTERS ? resolver.find(value) : undefined;
    return target ? (field === 'owner' ? keyOf(target) : target.id) : value;
  };
  const own = compact({
    field: propertyId === undefined ? field : PROPERTY_PREFIX + propertyId,
    condition: condition === 'EQUAL' ? undefined : condition,
    values: values.map(named),
    negated: negated || undefined,
  });
  return field === 'kind' ? byKind(own, values) : [own];
}

/**
 * A test of entity types as a test of kinds. A kind that is two types in DataHub would match more than was asked, so a
 * test of the subtype narrows it. The result is undefined when that cannot be done.
 */
function byKind(criterion: Criterion, types: readonly string[]): Criterion[] | undefined {
  const kinds = [...new Set(types.flatMap((type) => kindOfType(type) ?? []))];
  const unasked = kinds.flatMap(urnTypes).filter((type) => !types.includes(type));
  const widened = compact({ ...criterion, values: [...new Set(types.map((type) => kindOfType(type) ?? type))] });
  if (unasked.length === 0) return [widened];
  if (criterion.negated || (criterion.condition ?? 'IN') !== 'IN') return undefined;
  const subtypesOf = (some: readonly string[]): string[] => some.flatMap((type) => SUBTYPE_BY_TYPE.get(type) ?? []);
  const [wanted, unwanted] = [subtypesOf(types), subtypesOf(unasked)];
  if (unwanted.length === unasked.length) return [widened, { field: 'subtype', values: unwanted, negated: true }];
  return wanted.length === types.length ? [widened, { field: 'subtype', values: wanted }] : undefined;
}
