import type { FieldType } from '../core/format/field.ts';
import { parseFieldPath } from '../core/model/field-path.ts';
import type { Dataset, Field } from '../core/resolve/entity.ts';
import { readableTypes } from '../core/resolve/views/value-type.ts';

const PROSE_NAME = /(message|msg|description|comment|title|text|body|summary|query)$/i;
const MAPPABLE_KEY = /^[^._\s][^.]*$/;
/** What has no known shape is stored, and not indexed. */
const UNINDEXED = { type: 'object', enabled: false };

/** The mapping of a field that is read as `type`. */
export function mappingOf(field: Field, type: FieldType | undefined, dataset: Dataset): object {
  switch (type) {
    case 'string':
      return isProse(field) ? { type: 'text' } : { type: 'keyword', ignore_above: 1024 };
    case 'integer':
    case 'number':
      return { type: type === 'integer' ? 'long' : 'double', ignore_malformed: true };
    case 'boolean':
      return { type, ignore_malformed: true };
    case 'timestamp':
    case 'date':
      return { type: 'date', ignore_malformed: true };
    case 'map':
      return { type: 'flattened' };
    case 'object':
      return { type, properties: propertiesOf(field, dataset) };
    case 'array':
      return arrayMapping(field, dataset);
    default:
      return UNINDEXED;
  }
}

// Any field may hold a list, so an array is mapped as its items are.
function arrayMapping(array: Field, dataset: Dataset): object {
  const children = childrenOf(array, dataset);
  const item = children.find(({ name }) => name === `${array.name}[]`);
  const itemType = item && readableTypes(item)[0];
  if (item && itemType !== 'object') return mappingOf(item, itemType, dataset);
  return children.length > 0 ? { type: 'nested', properties: propertiesOf(item ?? array, dataset) } : UNINDEXED;
}

function propertiesOf(holder: Field, dataset: Dataset): object {
  const entries = childrenOf(holder, dataset).flatMap((child) => {
    const step = parseFieldPath(child.name)?.at(-1);
    const isMappable = typeof step === 'object' && MAPPABLE_KEY.test(step.key);
    return isMappable ? [[step.key, mappingOf(child, readableTypes(child)[0], dataset)]] : [];
  });
  return Object.fromEntries(entries);
}

function childrenOf({ name }: Field, { fields }: Dataset): Field[] {
  return fields.filter(({ parent }) => parent === name);
}

function isProse({ name, friendly = '', profile }: Field): boolean {
  const values = profile?.values ?? [];
  const wordy = values.filter((value) => value.split(' ').length > 4);
  return wordy.length > values.length / 2 || PROSE_NAME.test(name) || PROSE_NAME.test(friendly);
}
