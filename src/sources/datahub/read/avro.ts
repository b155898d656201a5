import { LIMITS } from '../../../core/model/limits.ts';
import { formatNumber, quote } from '../../../core/model/text.ts';
import { JsonFile } from '../../../core/store/read-json.ts';
import { type FieldExtras, toJsonProps } from '../../../lib/datahub/extras.ts';
import { TYPE_CLASSES } from '../../../lib/datahub/field-types.ts';
import { V2 } from '../../../lib/datahub/fields.ts';
import type { SchemaField } from '../aspects.ts';
import { isMapping, type Mapping } from '../shape.ts';

const CLASSES: ReadonlyMap<unknown, string> = new Map([
  ...['int', 'long', 'float', 'double', 'decimal'].map((type) => [type, TYPE_CLASSES.number] as const),
  ...['string', 'bytes', 'fixed', 'enum'].map((type) => [type, TYPE_CLASSES.string] as const),
  ...(['boolean', 'null', 'array', 'map', 'date'] as const).map((type) => [type, TYPE_CLASSES[type]] as const),
  ['record', TYPE_CLASSES.object],
  ['error', TYPE_CLASSES.object],
]);

/** The fields of an .avsc file, as DataHub lists them. */
export function readAvro(path: string): SchemaField[] {
  const file = new JsonFile(path, 'Give an Avro schema whose top is a record.');
  const named = new Map<string, Mapping>();
  const fields: SchemaField[] = [];

  /** The alternatives of a type, each as a mapping. */
  function membersOf(type: unknown): Mapping[] {
    return [type].flat().map((member) => {
      const known = typeof member === 'string' ? named.get(lastName(member)) : undefined;
      const schema = known ?? (isMapping(member) ? member : { type: member });
      if (!CLASSES.has(schema.type)) {
        const definition = typeof schema.type === 'string' && named.get(lastName(schema.type));
        if (definition) return definition;
        throw file.errorAt([], `${quote(String(schema.type))} is no Avro type, and no earlier record has that name.`);
      }
      if (typeof schema.name === 'string') named.set(lastName(schema.name), schema);
      return schema;
    });
  }

  /** The records that a type holds, each with the tokens that lead to it. */
  function recordsIn(type: unknown, tokens: string, depth: number): [Mapping, string][] {
    if (depth > LIMITS.recordDepth)
      throw file.errorAt([], `The schema nests deeper than ${LIMITS.recordDepth} levels.`);
    return membersOf(type).flatMap((schema): [Mapping, string][] => {
      if (schema.type === 'array' || schema.type === 'map')
        return recordsIn(schema.items ?? schema.values, `${tokens}.[type=${schema.type}]`, depth + 1);
      return Array.isArray(schema.fields) ? [[schema, `${tokens}.[type=struct]`]] : [];
    });
  }

  function addFields(record: Mapping, prefix: string, enclosing: readonly Mapping[]): void {
    for (const { name, type, doc } of (record.fields as unknown[]).filter(isMapping)) {
      if (typeof name !== 'string') throw file.errorAt([], `A field of ${quote(String(record.name))} has no name.`);
      const members = membersOf(type);
      const present = members.filter((member) => member.type !== 'null');
      const records = recordsIn(type, prefix, enclosing.length);
      const recursive = records.some(([inner]) => enclosing.includes(inner));
      const symbols = present.length === 1 ? present[0]?.symbols : undefined;
      fields.push({
        fieldPath: `${prefix}.[type=field].${name}`,
        description: typeof doc === 'string' ? doc : undefined,
        type: { type: present.length > 1 ? TYPE_CLASSES.mixed : classOf(present[0]) },
        nativeDataType: present.map((member) => member.logicalType ?? member.name ?? member.type).join(' | '),
        nullable: present.length < members.length,
        recursive,
        jsonProps: toJsonProps({ enum: symbols as FieldExtras['enum'] }),
      });
      if (fields.length > LIMITS.fieldsPerDataset)
        throw file.errorAt([], `The schema has over ${formatNumber(LIMITS.fieldsPerDataset)} fields.`, 'Split it.');
      for (const [inner, tokens] of records)
        if (!enclosing.includes(inner)) addFields(inner, `${tokens}.${name}`, [...enclosing, inner]);
    }
  }

  // A file that is a list defines its types in order, and the last is the schema.
  const records = [file.data].flat().flatMap((type) => recordsIn(type, V2, 0));
  if (records.length === 0) throw file.errorAt([], 'This is not the schema of an Avro record.');
  for (const [record] of records) {
    fields.length = 0;
    addFields(record, V2, [record]);
  }
  return fields;
}

function classOf(schema: Mapping | undefined): string | undefined {
  if (String(schema?.logicalType).includes('timestamp')) return TYPE_CLASSES.timestamp;
  return CLASSES.get(schema?.logicalType) ?? CLASSES.get(schema?.type);
}

function lastName(fullName: string): string {
  return fullName.slice(fullName.lastIndexOf('.') + 1);
}
