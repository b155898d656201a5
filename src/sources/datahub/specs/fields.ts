import type { FieldSpec } from '../../../core/format/field.ts';
import { canonicalFieldPath } from '../../../core/model/field-path.ts';
import { withField } from '../../../core/model/reference.ts';
import { fromJsonProps } from '../../../lib/datahub/extras.ts';
import { fieldTypeOf, readFieldPath, v1Of } from '../../../lib/datahub/fields.ts';
import { schemaFieldOf, urnLabel } from '../../../lib/datahub/urns.ts';
import type { Aspects, SchemaField } from '../aspects.ts';
import { compact, deprecationOf, labelsOf } from './common.ts';
import type { DatahubEntity } from './entities.ts';
import type { Pointer, UrnResolver } from './resolver.ts';

/**
 * Finds the dataset's field at a DataHub path. If there is none, `what` (such as "lineage") is reported as an omission.
 */
type OwnField = (fieldPath: string | undefined, what: string) => FieldSpec | undefined;

const datasetOfField: Pointer = (_aspects, urn) => [schemaFieldOf(urn)?.dataset ?? []].flat();

/** The datasets that a job's column lineage leads to. */
export function datasetsFilledBy({ dataJobInputOutput }: Aspects): string[] {
  const fields = dataJobInputOutput?.fineGrainedLineages?.flatMap(({ downstreams = [] }) => downstreams) ?? [];
  return [...new Set(fields.flatMap((urn) => schemaFieldOf(urn)?.dataset ?? []))];
}

/** Builds the fields of datasets. It caches their schemas, because lineage and foreign keys refer to other datasets. */
export class Fields {
  readonly #scope: UrnResolver;
  readonly #schemas = new Map<string, DatasetSchema>();

  constructor(resolver: UrnResolver) {
    this.#scope = resolver;
  }

  of(entity: DatahubEntity): FieldSpec[] {
    const schema = this.#schemaOf(entity.urn);
    const fields = new Map(Array.from(schema.fields, ([name, { spec }]) => [name, { ...spec }]));
    const own: OwnField = (fieldPath = '', what) => {
      const name = schema.nameOf(fieldPath);
      if (name === undefined) {
        const label = withField(urnLabel(entity.urn), v1Of(fieldPath));
        this.#scope.omissions.add(`${what} of fields that are not in the schema`, label);
        return undefined;
      }
      if (!fields.has(name)) fields.set(name, { name });
      return fields.get(name);
    };
    const notes = this.#addNotes(entity, own);
    this.#addForeignKeys(entity, own);
    this.#addLineage(entity, own);

    return Array.from(fields.values(), ({ computed, ...field }) => {
      const { name, upstream = [], description } = field;
      const { inherited, sources = [] } = schema.fields.get(name) ?? {};
      const isComputedByDefault = upstream.length > 1;
      return compact({
        ...field,
        description: upstream.length > 0 && inherited === description ? undefined : description,
        computed: upstream.length === 0 || computed === isComputedByDefault ? undefined : computed,
        ...labelsOf(entity, this.#scope, [...sources, ...(notes.get(name) ?? [])]),
      });
    });
  }

  /** The fields at `urns` that a dashboard, a metric or a job reads, each as `dataset#field`. */
  references(urns: readonly string[] = []): string[] {
    return [...new Set(urns.flatMap((urn) => this.#reference(urn, 'references') ?? []))];
  }

  /**
   * Applies the descriptions and deprecations from aspects other than the schema, and returns those aspects by field.
   */
  #addNotes({ urn, aspects: { editableSchemaMetadata } }: DatahubEntity, own: OwnField): Map<string, Aspects[]> {
    const notes = new Map<string, Aspects[]>();
    function annotate(fieldPath: string | undefined, aspects: Aspects, description: string | undefined): void {
      const field = own(fieldPath, 'notes');
      if (!field) return;
      notes.set(field.name, [...(notes.get(field.name) ?? []), aspects]);
      field.description = description || field.description;
      field.deprecation = deprecationOf(aspects.deprecation) ?? field.deprecation;
    }
    for (const [fieldUrn, aspects] of this.#scope.pointingAt(urn, datasetOfField)) {
      const written = aspects.documentation?.documentations?.at(-1)?.documentation;
      if (Object.keys(aspects).some((name) => name !== 'status'))
        annotate(schemaFieldOf(fieldUrn)?.fieldPath, aspects, written);
    }
    for (const edit of editableSchemaMetadata?.editableSchemaFieldInfo ?? [])
      annotate(edit.fieldPath, edit, edit.description);
    return notes;
  }

  #addForeignKeys({ aspects }: DatahubEntity, own: OwnField): void {
    for (const { sourceFields = [], foreignFields = [] } of aspects.schemaMetadata?.foreignKeys ?? []) {
      for (const [index, source] of sourceFields.entries()) {
        const field = own(schemaFieldOf(source)?.fieldPath, 'foreign keys');
        if (field) field.references ??= this.#reference(foreignFields[index], 'foreign keys');
      }
    }
  }

  #addLineage(entity: DatahubEntity, own: OwnField): void {
    const id = this.#scope.find(entity.urn)?.id ?? '';
    const ofJobs = this.#scope
      .pointingAt(entity.urn, datasetsFilledBy)
      .flatMap(([, { dataJobInputOutput }]) => dataJobInputOutput?.fineGrainedLineages ?? [])
      .map((edge) => ({
        ...edge,
        downstreams: edge.downstreams?.filter((urn) => schemaFieldOf(urn)?.dataset === entity.urn),
      }));
    const edges = [...(entity.aspects.upstreamLineage?.fineGrainedLineages ?? []), ...ofJobs];
    for (const { upstreams = [], downstreams = [], transformOperation } of edges) {
      for (const { fieldPath } of downstreams.flatMap((urn) => schemaFieldOf(urn) ?? [])) {
        const field = own(fieldPath, 'lineage');
        if (!field) continue;
        const sources = upstreams.flatMap((urn) => this.#reference(urn, 'lineage') ?? []);
        const all = new Set([...(field.upstream ?? []), ...sources]);
        field.upstream = [...all].filter((source) => source !== withField(id, field.name));
        field.computed ||= sources.length > 0 && !isCopy(transformOperation, fieldPath, upstreams);
      }
    }
  }

  #reference(urn: string | undefined, what: string): string | undefined {
    const { dataset = '', fieldPath = '' } = schemaFieldOf(urn ?? '') ?? {};
    const id = this.#scope.find(dataset)?.id;
    const name = id === undefined ? undefined : this.#schemaOf(dataset).nameOf(fieldPath);
    if (id !== undefined && name !== undefined) return withField(id, name);
    this.#scope.omissions.add(
      `${what} to fields that are missing`,
      dataset ? withField(urnLabel(dataset), v1Of(fieldPath)) : `${urn}`,
    );
    return undefined;
  }

  #schemaOf(urn: string): DatasetSchema {
    let schema = this.#schemas.get(urn);
    if (!schema) {
      const { store, others } = this.#scope;
      const { schemaMetadata, editableSchemaMetadata } = store.entities.get(urn) ?? {};
      schema = new DatasetSchema(schemaMetadata, others.get('dataset', this.#scope.find(urn)?.id)?.fields ?? []);
      // Without a schema, the fields that have notes are all that is known.
      const annotated = [
        ...(editableSchemaMetadata?.editableSchemaFieldInfo ?? []),
        ...this.#scope.pointingAt(urn, datasetOfField).flatMap(([field]) => schemaFieldOf(field) ?? []),
      ];
      if (!schemaMetadata)
        for (const { fieldPath } of annotated) if (!schema.nameOf(fieldPath)) schema.add({ fieldPath });
      this.#schemas.set(urn, schema);
    }
    return schema;
  }
}

// Many connectors do not say how a column is made. Only one that keeps its name is then taken for a copy.
function isCopy(operation: string | undefined, fieldPath: string, upstreams: readonly string[]): boolean {
  if (operation && operation !== 'NONE') return /^(COPY|IDENTITY)\b/i.test(operation);
  const name = v1Of(fieldPath).toLowerCase();
  return upstreams.every((urn) => v1Of(schemaFieldOf(urn)?.fieldPath ?? '').toLowerCase() === name);
}

interface Column {
  readonly spec: FieldSpec;
  /** The DataHub fields that map to this one. There are several when a union has a field for each member. */
  readonly sources: SchemaField[];
  /** The description, if the export marked it as inherited from upstream. */
  readonly inherited: string | undefined;
}

/** A dataset's fields by our paths, and the spellings by which DataHub's other aspects name them. */
class DatasetSchema {
  readonly fields = new Map<string, Column>();
  readonly #exact = new Map<string, string>();
  readonly #loose = new Map<string, string>();

  /** `known` are the fields that other layers give it. */
  constructor(metadata: Aspects['schemaMetadata'], known: readonly { name: string }[]) {
    for (const field of metadata?.fields ?? []) this.add(field);
    for (const key of metadata?.primaryKeys ?? []) {
      const column = this.fields.get(this.nameOf(key) ?? '');
      if (column) column.spec.primaryKey = true;
    }
    for (const { name } of known) this.#learn(name.replaceAll('[]', ''), name);
  }

  add(field: SchemaField): void {
    const { fieldPath, description, nativeDataType, nullable, recursive, isPartOfKey } = field;
    const { name: stated, type, inherited, ...extras } = fromJsonProps(field.jsonProps);
    const name =
      (typeof stated === 'string' && canonicalFieldPath(stated)) ||
      readFieldPath(fieldPath, (parent) => this.fields.get(parent)?.spec.type);
    const spec: FieldSpec = {
      name,
      type: type ?? fieldTypeOf(field.type?.type, nativeDataType),
      nativeType: nativeDataType,
      description,
      nullable,
      recursive: recursive || undefined,
      primaryKey: isPartOfKey || undefined,
      ...extras,
    };
    const first = this.fields.get(name);
    if (first) {
      first.sources.push(field);
      first.spec.description ||= description;
      first.spec.primaryKey ||= spec.primaryKey;
    } else this.fields.set(name, { spec, sources: [field], inherited: inherited ? description : undefined });
    this.#learn(fieldPath, name);
  }

  nameOf(fieldPath: string): string | undefined {
    const v1 = v1Of(fieldPath);
    // Snowflake's connector changes the letter case between a schema and its lineage.
    return this.#exact.get(fieldPath) ?? this.#exact.get(v1) ?? this.#loose.get(v1.toLowerCase());
  }

  #learn(fieldPath: string, name: string): void {
    const v1 = v1Of(fieldPath);
    for (const spelling of [fieldPath, v1]) if (!this.#exact.has(spelling)) this.#exact.set(spelling, name);
    if (!this.#loose.has(v1.toLowerCase())) this.#loose.set(v1.toLowerCase(), name);
  }
}
