import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Asset } from '../../core/resolve/entity.ts';
import { type Question, questionsOf } from '../../core/resolve/forms/answers.ts';
import { assigneesOf, type Form } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, formStatusesOf } from '../../core/resolve/forms/status.ts';
import { PROMPT_TYPES, promptPrefix } from '../../lib/datahub/spellings.ts';
import { stampOf } from '../../lib/datahub/time.ts';
import type { Aspects, ExportContext } from './context.ts';
import { searchFilter } from './filters.ts';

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

/** DataHub stores on each asset what is computed here. */
export function formsAspect(asset: Asset, context: ExportContext): Aspects {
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
