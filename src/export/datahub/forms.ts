import { TIERS } from '../../core/format/common.ts';
import { isKind } from '../../core/model/kinds.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { SUBTYPE_BY_TYPE, urnTypes } from '../../core/model/urn.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type FormSubject, isAsset } from '../../core/resolve/entity.ts';
import { type Question, questionsOf } from '../../core/resolve/forms/answers.ts';
import { assigneesOf, type Form } from '../../core/resolve/forms/assignment.ts';
import {
  CONDITIONS,
  criteriaOf,
  type FilterField,
  type FullCriterion,
  filterField,
} from '../../core/resolve/forms/filters.ts';
import { type FormStatus, formStatusesOf } from '../../core/resolve/forms/status.ts';
import { EXTRA_PREFIX } from '../../lib/datahub/extras.ts';
import {
  datahubTypeName,
  PROMPT_TYPES,
  PROPERTY_SEARCH_PREFIX,
  promptPrefix,
  SEARCH_FIELDS,
  stampOf,
} from '../../lib/datahub/spellings.ts';
import { instanceUrn, nameIn, platformUrn } from '../../lib/datahub/urns.ts';
import type { Aspects, ExportContext } from './context.ts';

export function formAspects(form: Form, context: ExportContext): Aspects {
  const { catalog, omissions } = context;
  const assignees = Map.groupBy(assigneesOf(form, catalog), ({ kind }) => kind);
  const prompts = questionsOf(form, catalog).flatMap((question) => {
    const { type, title, description, property, required } = question;
    if (!isExpressible(question)) {
      omissions.add(`prompts of the type ${type}`, `${form.id} → ${question.id}`);
      return [];
    }
    return {
      id: promptId(form, question, catalog),
      title,
      description,
      type: PROMPT_TYPES[type],
      structuredPropertyParams: { urn: property?.urn },
      required,
    };
  });
  const or = searchFilter(form, context);
  return {
    formInfo: {
      name: form.name,
      description: form.description || undefined,
      type: (form.type ?? 'completion').toUpperCase(),
      prompts,
      actors: {
        owners: form.actors?.owners ?? true,
        users: assignees.get('person')?.map(({ urn }) => urn),
        groups: assignees.get('team')?.map(({ urn }) => urn),
      },
    },
    dynamicFormAssignment: or.length > 0 && { filter: { or } },
  };
}

/** An asset's or a container's progress on its forms. Fieldbook computes this, while DataHub stores it on each. */
export function formsAspect(asset: FormSubject, context: ExportContext): Aspects {
  const statuses = formStatusesOf(context.catalog, asset);
  function associationOf({ form, answers }: FormStatus): object {
    const prompts = (areAnswered: boolean): object[] =>
      answers
        .filter(({ question, answered }) => answered === areAnswered && isExpressible(question))
        .map(({ question }) => ({ id: promptId(form, question, context.catalog), lastModified: stampOf() }));
    return { urn: form.urn, incompletePrompts: prompts(false), completedPrompts: prompts(true) };
  }
  return {
    forms: unlessEmpty(statuses) && {
      incompleteForms: statuses.filter(({ complete }) => !complete).map(associationOf),
      completedForms: statuses.filter(({ complete }) => complete).map(associationOf),
      verifications: statuses.flatMap(({ form, verification }) =>
        verification
          ? { form: form.urn, lastModified: stampOf(verification.date, context.urn(verification.by, 'person')) }
          : [],
      ),
    },
  };
}

function isExpressible({ type, property }: Question): boolean {
  return type in PROMPT_TYPES && property !== undefined;
}

function promptId(form: Form, { id }: Question, catalog: Catalog): string {
  const isShared = catalog
    .all('form')
    .some((other) => other !== form && other.prompts?.some((prompt) => prompt.id === id));
  return isShared ? promptPrefix(form.urn) + id : id;
}

const KEYWORD_FIELDS = ['subtype', 'platform', 'platformInstance', 'domain', 'container', 'tag', 'term', 'owner'];

/** The groups of a form's filter that DataHub's search can test. The assets that the others match are assigned by name. */
function searchFilter(form: Form, context: ExportContext): object[] {
  return criteriaOf(form.filter).flatMap((group) => {
    const and = group.map((criterion) => {
      const field = filterField(criterion.field, context.catalog.directory);
      const translated = field && translate(criterion, field, context);
      if (!translated)
        context.omissions.add('groups of filters that DataHub cannot test', `${form.id} → ${criterion.field}`);
      // DataHub's schema has the condition IN, but its search rejects it.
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
    const meets = compile(values, field, context.catalog.directory);
    const tiers = TIERS.filter((tier) => meets([tier]) !== meets([])).map((tier) => `${EXTRA_PREFIX}tier=${tier}`);
    const negated = criterion.negated !== meets([]);
    return tiers.length > 0 ? { field: 'customProperties', condition: 'EQUAL', values: tiers, negated } : undefined;
  }
  if (property) {
    const searchField = PROPERTY_SEARCH_PREFIX + nameIn(property.urn);
    // DataHub indexes a date as a number, so a test that compares values cannot be translated.
    if (property.type === 'date' && takes !== 'nothing') return undefined;
    return { ...criterion, field: searchField, values: takes === 'text' ? values : values.map(normalize) };
  }
  const searchField = SEARCH_FIELDS[name];
  // These fields hold URNs in DataHub and ids in the catalog, so tests on part of the text or on order would differ.
  const isUrn = kinds !== undefined || name.startsWith('platform');
  if (!searchField || (isUrn && (takes === 'text' || takes === 'bound'))) return undefined;
  // DataHub tells charts and flows by their entity types, and not by a subtype.
  if (name === 'subtype' && SUBTYPE_BY_TYPE.values().some((subtype) => values.includes(subtype))) return undefined;
  const spelled = values.flatMap((value) => {
    if (name === 'kind' && isKind(value)) return urnTypes(value);
    if (kinds) return context.urn(value, ...kinds) ?? value;
    if (name === 'platformInstance') return instancesCalled(value, context);
    return name === 'platform' ? platformUrn(value) : name === 'subtype' ? datahubTypeName(value) : value;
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
