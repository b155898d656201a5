import { z } from 'zod';
import { shortHash } from '../../../core/model/text.ts';
import { SEARCH_FIELDS } from '../../../lib/datahub/spellings.ts';
import { asUrn } from '../../../lib/datahub/urns.ts';
import type { AspectChange } from '../aspect-store.ts';
import { type DatahubFile, flag, oneOrMany, optionalText, ownershipEntries, text, texts, word } from './input-file.ts';

/** For each key of `entities.filters`, its search field and the type of entity that a bare value names. */
const FILTERS: Readonly<Record<string, readonly [field: string | undefined, type?: string]>> = {
  types: [SEARCH_FIELDS.kind],
  sub_types: [SEARCH_FIELDS.subtype],
  platforms: [SEARCH_FIELDS.platform, 'dataPlatform'],
  platform_instances: [SEARCH_FIELDS.platformInstance],
  domains: [SEARCH_FIELDS.domain, 'domain'],
  containers: [SEARCH_FIELDS.container, 'container'],
  owners: [SEARCH_FIELDS.owner, 'corpuser'],
  tags: [SEARCH_FIELDS.tag, 'tag'],
  terms: [SEARCH_FIELDS.term, 'glossaryTerm'],
};

const prompt = z.object({
  id: optionalText,
  title: optionalText,
  description: optionalText,
  type: text,
  structured_property_id: optionalText,
  structured_property_urn: optionalText,
  required: flag,
});

const FORMS = oneOrMany(
  z.object({
    id: optionalText,
    urn: optionalText,
    version: word(['1']).optional(),
    name: optionalText,
    description: optionalText,
    type: word(['COMPLETION', 'VERIFICATION']).optional(),
    prompts: z.array(prompt).optional(),
    owners: texts,
    group_owners: texts,
    actors: z.object({ owners: flag, users: texts, groups: texts }).optional(),
    entities: z.object({ urns: texts, filters: z.record(z.string(), oneOrMany(text)).optional() }).optional(),
  }),
);

export function readForms(file: DatahubFile): AspectChange[] {
  return file.as(FORMS).flatMap(({ id, urn, name, description, type, prompts, actors, entities, ...form }, index) => {
    const key = urn ?? id;
    if (key === undefined) throw file.errorAt([index], 'This form has no "id" or "urn".', 'Give it one.');
    const criteria = Object.entries(entities?.filters ?? {}).flatMap(([filter, values]) => {
      // Leaving out a filter would assign the form too widely.
      if (!Object.hasOwn(FILTERS, filter)) {
        const fix = `The filters are ${Object.keys(FILTERS).join(', ')}.`;
        throw file.errorAt([index, 'entities', 'filters', filter], `There is no filter "${filter}".`, fix);
      }
      const [field, named] = FILTERS[filter] ?? [];
      return values.length > 0 ? { field, values: values.map((value) => (named ? asUrn(named, value) : value)) } : [];
    });
    const owners = ownershipEntries('TECHNICAL_OWNER', form.owners, form.group_owners);
    return file.changes([index], asUrn('form', key), {
      formInfo: {
        name,
        description,
        type,
        prompts: prompts?.map(promptOf),
        actors: actors && {
          owners: actors.owners,
          users: actors.users?.map((user) => asUrn('corpuser', user)),
          groups: actors.groups?.map((group) => asUrn('corpGroup', group)),
        },
      },
      ownership: owners.length > 0 && { owners },
      dynamicFormAssignment: criteria.length > 0 && { filter: { or: [{ and: criteria }] } },
      formAssets: entities?.urns && { urns: entities.urns },
    });
  });
}

function promptOf({ id, title, description, type, required, ...named }: z.output<typeof prompt>): object {
  const property = named.structured_property_urn ?? named.structured_property_id;
  return {
    // DataHub would draw a random id, which would change the file at every import.
    id: id ?? shortHash(`${type} ${property} ${title}`),
    type: type.toUpperCase(),
    title,
    description,
    structuredPropertyParams: property && { urn: asUrn('structuredProperty', property) },
    required,
  };
}
