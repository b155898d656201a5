import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { LIMITS } from '../../../core/model/limits.ts';
import { formatNumber, quote } from '../../../core/model/text.ts';
import { assetUrn, DEFAULT_ENVIRONMENT } from '../../../core/model/urn.ts';
import { JsonFile } from '../../../core/store/read-file.ts';
import { type FieldExtras, toJsonProps } from '../../../lib/datahub/extras.ts';
import { TYPE_CLASSES, V2, v1Of } from '../../../lib/datahub/fields.ts';
import { asUrn, nameIn, schemaFieldOf, schemaFieldUrn } from '../../../lib/datahub/urns.ts';
import { pointerTo } from '../../../lib/json-schema/pointer.ts';
import type { AspectChange } from '../aspect-store.ts';
import type { SchemaField } from '../aspects.ts';
import { isMapping, type Mapping, type Path } from '../shape.ts';
import {
  type DatahubFile,
  flag,
  oneOrMany,
  optionalText,
  ownershipEntries,
  ownershipType,
  text,
  texts,
} from './input-file.ts';

const propertyValues = z.record(z.string(), oneOrMany(text)).optional();

const field = z.object({
  id: optionalText,
  urn: optionalText,
  type: optionalText,
  nativeDataType: optionalText,
  description: optionalText,
  nullable: flag,
  recursive: flag,
  isPartOfKey: flag,
  globalTags: texts,
  glossaryTerms: texts,
  structured_properties: propertyValues,
});

const schema = z.object({ file: optionalText, fields: z.array(field).optional() }).optional();

const owner = z.preprocess(
  (value) => (typeof value === 'string' ? { id: value } : value),
  z.object({ id: text, type: ownershipType.optional() }),
);

const dataset = z.object({
  id: optionalText,
  platform: optionalText,
  env: optionalText,
  urn: optionalText,
  name: optionalText,
  description: optionalText,
  external_url: optionalText,
  schema,
  schema_metadata: schema,
  properties: z.record(z.string(), text).optional(),
  subtype: optionalText,
  subtypes: texts,
  tags: texts,
  glossary_terms: texts,
  domains: texts,
  downstreams: texts,
  owners: oneOrMany(owner).optional(),
  structured_properties: propertyValues,
});

export function readDatasets(file: DatahubFile): AspectChange[] {
  return file.as(oneOrMany(dataset)).flatMap((entry, index) => {
    const { id, platform, env = DEFAULT_ENVIRONMENT, name, description, owners, domains, downstreams } = entry;
    const urn = entry.urn ?? (id && platform && assetUrn('dataset', nameIn(platform), id, env.toUpperCase()));
    if (!urn) throw file.errorAt([index], 'This dataset has no URN.', 'Give it "id" and "platform", or "urn".');
    const typeNames = [entry.subtype ?? [], entry.subtypes ?? []].flat();
    const properties = { name, description, externalUrl: entry.external_url, customProperties: entry.properties };
    return [
      ...file.changes([index], urn, {
        status: { removed: false },
        subTypes: typeNames.length > 0 && { typeNames },
        ...labelsOf(entry.tags, entry.glossary_terms),
        domains: domains && { domains: domains.map((domain) => asUrn('domain', domain)) },
        ownership: owners && {
          owners: owners.flatMap((named) => ownershipEntries(named.type ?? 'TECHNICAL_OWNER', [named.id])),
        },
        downstreams: downstreams && { urns: downstreams },
      }),
      ...file.changes(
        [index],
        urn,
        { datasetProperties: setting(properties), structuredProperties: settingValues(entry.structured_properties) },
        'PATCH',
      ),
      ...schemaChanges(entry.schema ?? entry.schema_metadata ?? {}, urn, file, [index]),
    ];
  });
}

function schemaChanges(
  written: NonNullable<z.output<typeof schema>>,
  urn: string,
  file: DatahubFile,
  at: Path,
): AspectChange[] {
  const fromFile = written.file === undefined ? [] : avroFields(written.file, file);
  const fields = (written.fields ?? []).map((entry) => {
    const fieldPath = entry.id ?? schemaFieldOf(entry.urn ?? '')?.fieldPath;
    if (fieldPath === undefined)
      throw file.errorAt(at, 'A field of this dataset has no "id" or "urn".', 'Give it one.');
    return {
      ...entry,
      fieldPath,
      notes: { description: entry.description, ...labelsOf(entry.globalTags, entry.glossaryTerms) },
    };
  });
  // When no field has a type, the fields only annotate a schema that comes from elsewhere.
  const isSchema = fields.some(({ type, nativeDataType }) => type ?? nativeDataType);
  const inFile = new Set(fromFile.map(({ fieldPath }) => v1Of(fieldPath)));
  const listed = fields.filter(({ fieldPath }) => isSchema && !inFile.has(v1Of(fieldPath)));
  const all: SchemaField[] = [
    ...fromFile,
    ...listed.map(({ fieldPath, type, nativeDataType, nullable, recursive, isPartOfKey, notes }) => {
      // "datahub dataset get" writes the type as Python prints it.
      const typeClass = /(\w+Type)Class\(\{[^:]/.exec(type ?? '')?.[1];
      const native = nativeDataType ?? (typeClass ? undefined : type);
      const stated = typeClass ?? (type && TYPE_WORDS.get(type.toLowerCase()));
      return { fieldPath, type: { type: stated }, nativeDataType: native, nullable, recursive, isPartOfKey, ...notes };
    }),
  ];
  const edits = fields
    .filter((entry) => !isSchema || inFile.has(v1Of(entry.fieldPath)))
    .flatMap(({ fieldPath, notes }) => setting({ fieldPath, ...notes }, 'editableSchemaFieldInfo', fieldPath));
  return [
    ...file.changes(at, urn, { schemaMetadata: all.length > 0 && { fields: all } }),
    ...file.changes(at, urn, { editableSchemaMetadata: edits.length > 0 && edits }, 'PATCH'),
    ...fields.flatMap(({ fieldPath, structured_properties: values }) =>
      file.changes(at, schemaFieldUrn(urn, fieldPath), { structuredProperties: settingValues(values) }, 'PATCH'),
    ),
  ];
}

/** The words for a field's type that `typeOfNative` would not know, or that must win over the native type. */
const TYPE_WORDS: ReadonlyMap<string, string> = new Map([
  ['string', 'StringType'],
  ['fixed', 'FixedType'],
  ['number', 'NumberType'],
  ['boolean', 'BooleanType'],
  ['time', 'TimeType'],
]);

// The path is relative to wherever DataHub was run. For `a/b/c.avsc`, it tries `a/b/c.avsc`, `b/c.avsc` and `c.avsc`
// beside the YAML file, and then the path as written.
function avroFields(written: string, { path, context }: DatahubFile): SchemaField[] {
  const steps = written.split(/[\\/]/);
  const candidates = [...steps.map((_, index) => join(dirname(path), ...steps.slice(index))), written];
  const found =
    written.endsWith('.avsc') && candidates.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  if (!found) context.omissions.add('schema files that are missing or are not .avsc', written);
  return found ? readAvro(found) : [];
}

function labelsOf(tags?: string[], terms?: string[]): Pick<SchemaField, 'globalTags' | 'glossaryTerms'> {
  return {
    globalTags: tags && { tags: tags.map((tag) => ({ tag: asUrn('tag', tag) })) },
    glossaryTerms: terms && { terms: terms.map((term) => ({ urn: asUrn('glossaryTerm', term) })) },
  };
}

/** A patch that sets each defined entry of `values` below `path`. */
function setting(values: object, ...path: string[]): object[] {
  return Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : { op: 'add', path: pointerTo([...path, key]), value },
  );
}

function settingValues(values: z.output<typeof propertyValues>): object[] | undefined {
  const entries = Object.entries(values ?? {}).map(([id, given]) => {
    const propertyUrn = asUrn('structuredProperty', id);
    return [propertyUrn, { propertyUrn, values: given }];
  });
  return values && setting(Object.fromEntries(entries), 'properties');
}

const CLASSES: ReadonlyMap<unknown, string> = new Map([
  ...['int', 'long', 'float', 'double', 'decimal'].map((type) => [type, TYPE_CLASSES.number] as const),
  ...['string', 'bytes', 'fixed', 'enum'].map((type) => [type, TYPE_CLASSES.string] as const),
  ...(['boolean', 'null', 'array', 'map', 'date'] as const).map((type) => [type, TYPE_CLASSES[type]] as const),
  ['record', TYPE_CLASSES.object],
  ['error', TYPE_CLASSES.object],
]);

/** The fields of an .avsc file, as DataHub lists them. */
function readAvro(path: string): SchemaField[] {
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
