import type { FieldSpec } from '../../../core/format/field.ts';
import { canonicalFieldPath } from '../../../core/model/field-path.ts';
import { fromJsonProps } from '../../../lib/datahub/extras.ts';
import { fieldTypeOf } from '../../../lib/datahub/field-types.ts';
import { readFieldPath, v1Of } from '../../../lib/datahub/fields.ts';
import type { Aspects, SchemaField } from '../aspects.ts';

interface Column {
  readonly spec: FieldSpec;
  /** Several of DataHub's fields are one of ours where a union has a field for each member. */
  readonly sources: SchemaField[];
  /** The description that it had only from upstream, when it was exported. */
  readonly inherited: string | undefined;
}

/** A dataset's fields by our paths, and the spellings by which DataHub's other aspects name them. */
export class DatasetSchema {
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
      readFieldPath(fieldPath, (holder) => this.fields.get(holder)?.spec.type);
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
