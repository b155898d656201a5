import { z } from 'zod';
import { didYouMean } from '../../../core/model/suggest.ts';
import { quote } from '../../../core/model/text.ts';
import { DATA_TYPE_PREFIX, ENTITY_TYPE_PREFIX, VALUE_TYPES } from '../../../lib/datahub/spellings.ts';
import { asUrn, nameIn } from '../../../lib/datahub/urns.ts';
import type { AspectChange } from '../aspect-store.ts';
import { CARRIED } from '../aspects.ts';
import type { Path } from '../shape.ts';
import { type DatahubFile, flag, oneOrMany, optionalText, text, texts, word } from './input-file.ts';

const PROPERTIES = oneOrMany(
  z.object({
    id: optionalText,
    urn: optionalText,
    qualified_name: optionalText,
    type: z.preprocess((type) => String(type).replace(DATA_TYPE_PREFIX, ''), word(Object.values(VALUE_TYPES))),
    display_name: optionalText,
    description: optionalText,
    cardinality: word(['SINGLE', 'MULTIPLE']).optional(),
    entity_types: texts,
    allowed_values: z.array(z.object({ value: text, description: optionalText })).optional(),
    type_qualifier: z.object({ allowed_types: texts }).optional(),
    immutable: flag,
  }),
);

export function readProperties(file: DatahubFile): AspectChange[] {
  return file.as(PROPERTIES).flatMap((property, index) => {
    const id = property.urn ?? property.id ?? property.qualified_name;
    if (id === undefined) throw file.errorAt([index], 'This property has no "id" or "urn".', 'Give it one.');
    const urn = asUrn('structuredProperty', id);
    if ((property.qualified_name ?? nameIn(urn)) !== nameIn(urn)) {
      const problem = `The qualified name differs from the id, ${quote(nameIn(urn))}, which DataHub refuses.`;
      throw file.errorAt([index, 'qualified_name'], problem, 'Make them the same, or leave it out.');
    }
    const entityTypes = (names: string[] | undefined, ...at: Path): string[] | undefined =>
      names?.map((name, position) => entityTypeUrn(name, file, [index, ...at, position]));
    return file.changes([index], urn, {
      status: { removed: false },
      propertyDefinition: {
        displayName: property.display_name,
        description: property.description,
        valueType: DATA_TYPE_PREFIX + property.type,
        cardinality: property.cardinality,
        allowedValues: property.allowed_values,
        entityTypes: entityTypes(property.entity_types, 'entity_types'),
        typeQualifier: {
          allowedTypes: entityTypes(property.type_qualifier?.allowed_types, 'type_qualifier', 'allowed_types'),
        },
        immutable: property.immutable,
      },
    });
  });
}

// DataHub keeps gaining entity types, so an unknown name passes unless it is ill-formed or misspells one of ours.
function entityTypeUrn(written: string, file: DatahubFile, at: Path): string {
  const name = written.replace(ENTITY_TYPE_PREFIX, '');
  const isMiscased = !CARRIED.has(name) && CARRIED.keys().some((known) => known.toLowerCase() === name.toLowerCase());
  if (/^[a-z][A-Za-z]*$/.test(name) && !isMiscased) return ENTITY_TYPE_PREFIX + name;
  const guess = didYouMean(name.split(/[:.]/).at(-1) ?? name, CARRIED.keys());
  const fix = `Write a name such as dataset, or a URN such as ${ENTITY_TYPE_PREFIX}dataset.`;
  throw file.errorAt(at, `${quote(written)} is not a valid entity type.`, guess ? `${guess} ${fix}` : fix);
}
