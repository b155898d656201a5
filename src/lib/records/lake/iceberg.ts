import { InputError } from '../../../core/model/errors.ts';
import { listOf } from '../../../core/model/text.ts';
import type { PartitionValue } from '../block.ts';
import type { TableColumn } from '../find-files.ts';
import { avroLines } from '../formats/avro.ts';
import { readBytes } from '../read-bytes.ts';
import type { LiveFile, Table } from './table.ts';

interface Field {
  readonly id: number;
  readonly name: string;
  readonly type: DataType;
  readonly 'initial-default'?: unknown;
}

type DataType =
  | string
  | { readonly type: 'struct'; readonly fields: readonly Field[] }
  | { readonly type: 'list'; readonly 'element-id': number; readonly element: DataType }
  | {
      readonly type: 'map';
      readonly 'key-id': number;
      readonly key: DataType;
      readonly 'value-id': number;
      readonly value: DataType;
    };

interface Schema {
  readonly 'schema-id'?: number;
  readonly fields: readonly Field[];
}

interface PartitionField {
  readonly 'source-id': number;
  readonly transform: string;
}

interface Snapshot {
  readonly 'snapshot-id': number | bigint;
  readonly 'manifest-list'?: string;
  readonly manifests?: readonly string[];
}

/** `schema`, `partition-spec` and a snapshot's `manifests` are how version 1 could write these. */
interface Metadata {
  readonly 'format-version': number;
  readonly location: string;
  readonly 'current-schema-id'?: number;
  readonly schemas?: readonly Schema[];
  readonly schema?: Schema;
  readonly 'partition-specs'?: readonly { readonly 'spec-id': number; readonly fields: readonly PartitionField[] }[];
  readonly 'partition-spec'?: readonly PartitionField[];
  readonly 'current-snapshot-id'?: number | bigint | null;
  readonly snapshots?: readonly Snapshot[];
  readonly 'encryption-keys'?: readonly unknown[];
  readonly properties?: Readonly<Record<string, string>>;
}

/** Gives field ids to the columns of files that were written outside Iceberg. */
interface MappedField {
  readonly 'field-id'?: number;
  readonly names: readonly string[];
  readonly fields?: readonly MappedField[];
}

interface Manifest {
  readonly manifest_path: string;
  readonly partition_spec_id?: number;
}

interface ManifestEntry {
  readonly status: number;
  readonly data_file: {
    /** 0 or absent for data, and otherwise a kind of delete. */
    readonly content?: number;
    readonly file_path: string;
    readonly file_format: string;
    readonly partition: Readonly<Record<string, unknown>>;
  };
}

// v3.metadata.json or 00003-UUID.metadata.json, with .gz before or after .metadata.json.
const METADATA = /^metadata\/(v?(\d+)(?:-[^/]*?)?)(?:\.gz)?\.metadata\.json(?:\.gz)?$/;
const VERSION_HINT = 'metadata/version-hint.text';
const LATEST_FORMAT_VERSION = 3;
const DELETED = 2;

/** The files of an Iceberg table's current snapshot. */
export async function icebergFiles(table: Table): Promise<LiveFile[]> {
  const metadataKey = await currentMetadata(table);
  const metadata = table.parse<Metadata>(await table.textOf(metadataKey), metadataKey);
  if (metadata['format-version'] > LATEST_FORMAT_VERSION)
    throw table.unsupported(`format version ${metadata['format-version']}`);
  if (metadata['encryption-keys']?.length) throw table.unsupported('encryption');
  const snapshotId = metadata['current-snapshot-id'] ?? -1;
  if (snapshotId === -1) return [];
  const snapshot = metadata.snapshots?.find((candidate) => candidate['snapshot-id'] === snapshotId);
  const schema = metadata.schemas?.find((one) => one['schema-id'] === metadata['current-schema-id']) ?? metadata.schema;
  if (!snapshot || !schema) throw table.damaged(`${metadataKey} lacks its current snapshot or schema`);

  function recordsIn<T>(path: string): AsyncGenerator<T> {
    const key = table.keyOf(path, metadata.location);
    const file = table.file(key);
    return table.records(avroLines(readBytes(file), file.name), key);
  }
  const list = snapshot['manifest-list'];
  const manifests =
    list === undefined
      ? (snapshot.manifests ?? []).map((path): Manifest => ({ manifest_path: path }))
      : recordsIn<Manifest>(list);
  const mapping = table.parse<MappedField[]>(metadata.properties?.['schema.name-mapping.default'] ?? '[]', metadataKey);
  const columns = schema.fields.map((field) => columnOf(field, mapping, table));
  const files: LiveFile[] = [];
  for await (const { manifest_path, partition_spec_id = 0 } of manifests) {
    const spec = metadata['partition-specs']?.find((one) => one['spec-id'] === partition_spec_id)?.fields;
    // A file that was migrated from Hive lacks its partition columns, and only the manifest has them.
    const partitionColumns = (spec ?? metadata['partition-spec'] ?? []).map((field) =>
      columns.find(({ id }) => field.transform === 'identity' && id === field['source-id']),
    );
    for await (const { status, data_file: file } of recordsIn<ManifestEntry>(manifest_path)) {
      if (status === DELETED) continue;
      const format = file.file_format.toUpperCase();
      if (file.content) {
        const feature = format === 'PUFFIN' ? 'deletion vectors' : 'delete files';
        throw table.unsupported(feature, 'Compact it so that none is left, or export its rows.');
      }
      if (format !== 'PARQUET') throw table.unsupported(`${format} data files`);
      const partition = Object.values(file.partition).flatMap((value, index): PartitionValue[] => {
        const name = partitionColumns[index]?.name;
        return name ? [{ name, json: typeof value === 'bigint' ? String(value) : JSON.stringify(value) }] : [];
      });
      files.push({ key: table.keyOf(file.file_path, metadata.location), columns, partition });
    }
  }
  return files;
}

/** With no catalog to ask, the current metadata is the one that the hint names, or else the highest version. */
async function currentMetadata(table: Table): Promise<string> {
  const versions = [...table.keys].sort().flatMap((key) => {
    const [, stem, number] = METADATA.exec(key) ?? [];
    return stem === undefined ? [] : [{ key, stem, number: Number(number) }];
  });
  if (table.keys.has(VERSION_HINT)) {
    const hint = (await table.textOf(VERSION_HINT)).trim();
    // A numbered file is committed once it exists, and its hint is written afterwards, so the hint can lag.
    const numbered = (number: number): string | undefined => versions.find(({ stem }) => stem === `v${number}`)?.key;
    let number = Number(hint);
    while (numbered(number) && numbered(number + 1)) number++;
    const named = [`metadata/${hint}`, `metadata/${hint}.metadata.json`].find((key) => table.keys.has(key));
    const [only, another] = versions.filter((version) => version.stem === hint || version.number === number);
    const hinted = numbered(number) ?? named ?? (another ? undefined : only?.key);
    if (hinted === undefined) throw table.damaged(`${VERSION_HINT} does not name one of its metadata files`);
    return hinted;
  }
  const byNumber = Map.groupBy(versions, ({ number }) => number);
  const latest = byNumber.get(versions.reduce((highest, { number }) => Math.max(highest, number), 0)) ?? [];
  // Two of the highest version are a commit that failed. Two of the first are a table that was dropped and made again.
  const rivals = [latest, byNumber.get(0) ?? []].find(({ length }) => length > 1)?.map(({ key }) => key);
  if (latest[0] && !rivals) return latest[0].key;
  const cause = rivals ? `${listOf(rivals, 'and', 3)} have the same version` : 'its metadata files are not numbered';
  throw new InputError(
    `${table.title} does not show which metadata is current, as ${cause}. Write the current file's name in ${VERSION_HINT}.`,
  );
}

function columnOf(field: Field, mapping: readonly MappedField[], table: Table): TableColumn {
  const { id, name, type } = field;
  if ((field['initial-default'] ?? null) !== null) throw table.unsupported('default values');
  if (type === 'variant') throw table.unsupported('the variant type');
  const { names: formerNames, fields: inner = [] } = mapping.find((mapped) => mapped['field-id'] === id) ?? {};
  if (typeof type === 'string') return { id, name, formerNames };
  const parts: readonly Field[] =
    type.type === 'struct'
      ? type.fields
      : type.type === 'list'
        ? [{ id: type['element-id'], name: 'element', type: type.element }]
        : [
            { id: type['key-id'], name: 'key', type: type.key },
            { id: type['value-id'], name: 'value', type: type.value },
          ];
  return { id, name, formerNames, children: parts.map((part) => columnOf(part, inner, table)) };
}
