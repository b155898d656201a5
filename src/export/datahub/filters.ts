import { TIERS } from '../../core/format/common.ts';
import { isAsset } from '../../core/resolve/entity.ts';
import type { Form } from '../../core/resolve/forms/assignment.ts';
import { CONDITIONS } from '../../core/resolve/forms/conditions.ts';
import { criteriaOf, type FullCriterion } from '../../core/resolve/forms/criteria.ts';
import { type FilterField, filterField } from '../../core/resolve/forms/filters.ts';
import { EXTRA_PREFIX } from '../../lib/datahub/extras.ts';
import { PROPERTY_SEARCH_PREFIX, SEARCH_FIELDS, typeNameOf } from '../../lib/datahub/spellings.ts';
import { instanceUrn, nameIn, platformUrn } from '../../lib/datahub/urns.ts';
import type { ExportContext } from './context.ts';

const KEYWORD_FIELDS = ['subtype', 'platform', 'platformInstance', 'domain', 'container', 'tag', 'term', 'owner'];

/** The groups of a form's filter that DataHub's search can test. The assets that the others match are assigned by name. */
export function searchFilter(form: Form, context: ExportContext): object[] {
  return criteriaOf(form.filter).flatMap((group) => {
    const and = group.map((criterion) => {
      const field = filterField(criterion.field, context.catalog);
      const translated = field && translate(criterion, field, context);
      if (!translated)
        context.omissions.add('groups of filters that DataHub cannot test', `${form.id} → ${criterion.field}`);
      // DataHub declares IN, and its search refuses it.
      const condition = translated?.condition === 'IN' ? 'EQUAL' : translated?.condition;
      return translated && { ...translated, value: '', condition };
    });
    return and.every(Boolean) ? { and } : [];
  });
}

function translate(criterion: FullCriterion, field: FilterField, context: ExportContext): FullCriterion | undefined {
  const { field: name, condition, values } = criterion;
  const { takes, compile } = CONDITIONS[condition];
  const { property, kinds, normalize = String } = field;
  if (name === 'tier') {
    // DataHub finds a custom property only as "key=value", so any condition becomes the list of tiers that meet it.
    const meets = compile(values, field, context.catalog);
    const tiers = TIERS.filter((tier) => meets([tier]) !== meets([])).map((tier) => `${EXTRA_PREFIX}tier=${tier}`);
    const negated = criterion.negated !== meets([]);
    return tiers.length > 0 ? { field: 'customProperties', condition: 'EQUAL', values: tiers, negated } : undefined;
  }
  if (property) {
    const searchField = PROPERTY_SEARCH_PREFIX + nameIn(property.urn);
    // It indexes a date as a number.
    if (property.type === 'date' && takes !== 'nothing') return undefined;
    return { ...criterion, field: searchField, values: takes === 'text' ? values : values.map(normalize) };
  }
  const searchField = SEARCH_FIELDS[name];
  // These are URNs there and ids here, so only a whole one compares alike.
  const isUrn = kinds !== undefined || name.startsWith('platform');
  if (!searchField || (isUrn && (takes === 'text' || takes === 'bound'))) return undefined;
  const spelled = values.flatMap((value) => {
    if (kinds) return context.urn(value, ...kinds) ?? value;
    if (name === 'platformInstance') return instancesCalled(value, context);
    return name === 'platform' ? platformUrn(value) : name === 'subtype' ? typeNameOf(value) : value;
  });
  return {
    ...criterion,
    field: KEYWORD_FIELDS.includes(name) ? `${searchField}.keyword` : searchField,
    values: spelled,
  };
}

function instancesCalled(instance: string, { catalog }: ExportContext): string[] {
  const assets = catalog.entities.filter(isAsset).filter(({ platformInstance }) => platformInstance === instance);
  const platforms = new Set(assets.map(({ platform }) => platform ?? 'unknown'));
  return platforms.size > 0 ? Array.from(platforms, (platform) => instanceUrn(platform, instance)) : [instance];
}
