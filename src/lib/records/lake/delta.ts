import { quote } from '../../../core/model/text.ts';
import type { PartitionValue } from '../block.ts';
import type { TableColumn } from '../find-files.ts';
import { parquetAsJson } from '../parquet.ts';
import { percentDecoded } from '../partitions.ts';
import type { LiveFile, Table } from './table.ts';

interface FileAction {
  readonly path: string;
  readonly partitionValues?: Readonly<Record<string, string | null>> | null;
  readonly deletionVector?: { readonly pathOrInlineDv?: string | null; readonly offset?: number | null } | null;
}

/** A line of a commit, or a row of a checkpoint, where the actions that it is not are null. */
interface Action {
  readonly add?: FileAction | null;
  readonly remove?: FileAction | null;
  readonly protocol?: { readonly minReaderVersion: number; readonly readerFeatures?: readonly string[] | null } | null;
  readonly metaData?: {
    readonly schemaString: string;
    readonly partitionColumns?: readonly string[] | null;
    readonly configuration?: Readonly<Record<string, string>> | null;
  } | null;
  readonly sidecar?: { readonly path?: string | null } | null;
}

interface Field {
  readonly name: string;
  readonly type: DataType;
}

type DataType =
  | string
  | { readonly type: 'struct'; readonly fields: readonly Field[] }
  | { readonly type: 'array'; readonly elementType: DataType }
  | { readonly type: 'map'; readonly keyType: DataType; readonly valueType: DataType };

const COMMIT = /^_delta_log\/(\d{20})\.json$/;
const CHECKPOINT = /^_delta_log\/(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/;
const V2_CHECKPOINT = /^_delta_log\/\d{20}\.checkpoint\.[\da-f-]{36}\.(json|parquet)$/;
const LATEST_READER_VERSION = 3;
// A table can list a feature without using it, so the first four are refused only where they are met.
const KNOWN_FEATURES = [
  'columnMapping',
  'deletionVectors',
  'v2Checkpoint',
  'variantType',
  'timestampNtz',
  'vacuumProtocolCheck',
];

/** Replays a Delta table's log, and gives the files of its latest version. */
export async function deltaFiles(table: Table): Promise<LiveFile[]> {
  const live = new Map<string, FileAction>();
  let protocol: Action['protocol'];
  let metaData: Action['metaData'];
  for (const key of logOf(table)) {
    const isCommit = COMMIT.test(key);
    const lines = isCommit ? table.chunksOf(key) : parquetAsJson({ ...table.file(key), dataset: '' });
    for await (const action of table.records<Action>(lines, key)) {
      if (action.sidecar?.path) throw table.unsupported('v2 checkpoints');
      if (action.protocol?.minReaderVersion) protocol = action.protocol;
      if (action.metaData?.schemaString) metaData = action.metaData;
      if (isCommit && action.remove) live.delete(identityOf(action.remove));
      if (!action.add?.path) continue;
      // The rest of the action is let go, as its `stats` hold real values.
      const { path, partitionValues = null, deletionVector = null } = action.add;
      live.set(identityOf(action.add), { path, partitionValues, deletionVector });
    }
  }
  if (!protocol || !metaData) throw table.damaged('its log has no protocol or no schema');

  if (protocol.minReaderVersion > LATEST_READER_VERSION)
    throw table.unsupported(`reader version ${protocol.minReaderVersion}`);
  const unknown = protocol.readerFeatures?.find((feature) => !KNOWN_FEATURES.includes(feature));
  if (unknown !== undefined) throw table.unsupported(`the reader feature ${quote(unknown)}`);
  if ((metaData.configuration?.['delta.columnMapping.mode'] ?? 'none') !== 'none')
    throw table.unsupported('column mapping');
  if (live.values().some(({ deletionVector }) => deletionVector?.pathOrInlineDv))
    throw table.unsupported('deletion vectors', 'Apply them with REORG TABLE … APPLY (PURGE), or export its rows.');

  const { fields } = table.parse<{ fields: Field[] }>(metaData.schemaString, 'its schema');
  const partitionFields = fields.filter(({ name }) => metaData.partitionColumns?.includes(name));
  const columns = fields.filter((field) => !partitionFields.includes(field)).map((field) => columnOf(field, table));
  return Array.from(live.values(), ({ path, partitionValues }) => ({
    key: table.keyOf(percentDecoded(path)),
    columns,
    partition: partitionFields.map((field) => partitionValue(field, partitionValues?.[field.name])),
  }));
}

/** The log's files to replay, in order: the latest whole checkpoint, and every commit after it. */
function logOf(table: Table): string[] {
  const matches = (pattern: RegExp): RegExpExecArray[] =>
    [...table.keys].sort().flatMap((key) => {
      const match = pattern.exec(key);
      return match ? [match] : [];
    });
  const checkpoints = Map.groupBy(matches(CHECKPOINT), ([, version, parts]) => `${version} ${parts}`);
  const checkpoint = [...checkpoints.values()].findLast((parts) => parts.length === Number(parts[0]?.[2] ?? 1)) ?? [];
  const first = Number(checkpoint[0]?.[1] ?? -1) + 1;
  const commits = matches(COMMIT).filter(([, version]) => Number(version) >= first);
  const gap = commits.findIndex(([, version], index) => Number(version) !== first + index);
  const isBehindV2 = matches(V2_CHECKPOINT).some(
    ([key]) => gap >= 0 || Number(/\d{20}/.exec(key)) >= first + commits.length,
  );
  if (isBehindV2) throw table.unsupported('v2 checkpoints');
  if (gap >= 0) throw table.damaged(`commit ${first + gap} is missing from its log, and no checkpoint covers it`);
  return [...checkpoint, ...commits].map(([key]) => key);
}

// One commit can remove a file and add it again with a deletion vector, in either order.
function identityOf({ path, deletionVector }: FileAction): string {
  return [percentDecoded(path), deletionVector?.pathOrInlineDv, deletionVector?.offset].join('\0');
}

function columnOf({ name, type }: Field, table: Table): TableColumn {
  if (type === 'variant') throw table.unsupported('the variant type');
  if (typeof type === 'string') return { name };
  const parts: readonly Field[] =
    type.type === 'struct'
      ? type.fields
      : type.type === 'array'
        ? [{ name: 'element', type: type.elementType }]
        : [
            { name: 'key', type: type.keyType },
            { name: 'value', type: type.valueType },
          ];
  return { name, children: parts.map((part) => columnOf(part, table)) };
}

/** The log writes every partition value as text, and null as no text. */
function partitionValue({ name, type }: Field, text: string | null | undefined): PartitionValue {
  if (!text) return { name, json: 'null' };
  if (type === 'boolean') return { name, json: String(text.toLowerCase() === 'true') };
  if (!/^(byte|short|integer|long|float|double|decimal.*)$/.test(String(type)))
    return { name, json: JSON.stringify(text) };
  return { name, json: /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? text : 'null' };
}
