import type { DuckDBConnection, DuckDBType } from '@duckdb/node-api';
import type { Step } from '../../core/model/field-path.ts';
import type { InputFile, TableColumn } from './find-files.ts';
import type { ParquetColumn } from './parquet-vectors.ts';

/** A column as the file has it, with the SQL type that gives its encoding. */
interface StoredColumn extends ParquetColumn {
  readonly id: number | undefined;
  readonly sql: string;
  readonly children: readonly StoredColumn[];
}

/** An element of Parquet's own schema, which has the names and ids that DuckDB's types lack. */
interface Element {
  readonly name: string;
  readonly id: number | undefined;
  readonly isRepeated: boolean;
  readonly children: readonly Element[];
}

export const TABLE = 'read_parquet($1, hive_partitioning = false)';

/** The columns of a file's records, and the SELECT list that gives their vectors. `path` is the value for `TABLE`. */
export async function readSchema(
  connection: DuckDBConnection,
  path: string,
  { columns: wanted, partition = [] }: InputFile,
): Promise<{ columns: ParquetColumn[]; select: string }> {
  const empty = await connection.run(`SELECT * FROM ${TABLE} LIMIT 0`, [path]);
  const query = 'SELECT name, num_children, field_id, repetition_type FROM parquet_schema($1)';
  const rows = (await connection.runAndReadAll(query, [path])).getRowsJS().values();
  function nextElement(): Element {
    const [name, children, id, repetition] = rows.next().value ?? [];
    return {
      name: String(name),
      id: id === null ? undefined : Number(id),
      isRepeated: repetition === 'REPEATED',
      children: Array.from({ length: Number(children ?? 0) }, nextElement),
    };
  }
  const stored = fieldsOf(empty.columnNames(), empty.columnTypes(), nextElement());
  const columns = (wanted ? asInTable(stored, wanted) : stored).filter(
    ({ name, encoding }) => encoding !== 'missing' || !partition.some((value) => value.name === name),
  );
  return { columns, select: stored.map(({ sql }, index) => `#${index + 1}::${sql}`).join(', ') };
}

function fieldsOf(names: readonly string[], types: readonly DuckDBType[], group: Element | undefined): StoredColumn[] {
  return types.map((type, index) => {
    const [given, element] = [names[index] ?? '', group?.children[index]];
    const isRenamed =
      element !== undefined &&
      given.startsWith(`${element.name}_`) &&
      group?.children.find(({ name }) => name === element.name) === element;
    const naming = isRenamed ? { name: element.name, numberedName: given } : { name: given };
    return { ...columnOf(type, element, index), ...naming };
  });
}

function columnOf(type: DuckDBType, element: Element | undefined, index: number): StoredColumn {
  const place = { name: '', id: element?.id, index };
  if ('entryTypes' in type) {
    const children = fieldsOf(type.entryNames, type.entryTypes, element);
    const fields = children.map(
      ({ name, numberedName = name, sql }) => `"${numberedName.replaceAll('"', '""')}" ${sql}`,
    );
    return { ...place, encoding: 'struct', type: 'object', sql: `STRUCT(${fields.join(', ')})`, children };
  }
  if ('keyType' in type) {
    const key: StoredColumn = { ...place, ...TEXT, index: 0, children: [] };
    const value = columnOf(type.valueType, element?.children[0]?.children[1], 1);
    return { ...place, encoding: 'map', type: 'map', sql: `MAP(VARCHAR, ${value.sql})`, children: [key, value] };
  }
  if ('valueType' in type) {
    const item = columnOf(type.valueType, itemOf(element, type.valueType), 0);
    return { ...place, encoding: 'list', type: 'array', sql: `${item.sql}[]`, children: [item] };
  }
  return { ...place, ...scalarOf(type), children: [] };
}

// A list's element is two levels below it, or in older files one level, or is the repeated field itself.
function itemOf(list: Element | undefined, item: DuckDBType): Element | undefined {
  const [only, another] = list?.children ?? [];
  const repeated = only?.isRepeated && !another ? only : list;
  const isItem =
    repeated?.children.length !== 1 || ('entryNames' in item && item.entryNames.join() === repeated.children[0]?.name);
  return isItem ? repeated : repeated.children[0];
}

type Scalar = Pick<StoredColumn, 'encoding' | 'type' | 'sql'>;

const TEXT: Scalar = { encoding: 'text', type: 'string', sql: 'VARCHAR' };
// A wider decimal would lose digits as a double.
const SCALARS: readonly (readonly [RegExp, Scalar])[] = [
  [/^BOOLEAN$/, { encoding: 'boolean', type: 'boolean', sql: 'BOOLEAN' }],
  [
    /^(U?(TINYINT|SMALLINT|INTEGER)|BIGINT|DECIMAL\((\d|1[0-8]),0\))$/,
    { encoding: 'int64', type: 'integer', sql: 'BIGINT' },
  ],
  [/^(UBIGINT|U?HUGEINT|DECIMAL\(\d+,0\))$/, { encoding: 'numeral', type: 'integer', sql: 'VARCHAR' }],
  [/^(FLOAT|DOUBLE|DECIMAL\((\d|1[0-5]),\d+\))$/, { encoding: 'double', type: 'number', sql: 'DOUBLE' }],
  [/^DECIMAL/, { encoding: 'numeral', type: 'number', sql: 'VARCHAR' }],
  [/^DATE$/, { encoding: 'date', type: 'date', sql: 'DATE' }],
  [/^TIMESTAMP(_M?S)?$/, { encoding: 'timestamp', type: 'timestamp', sql: 'TIMESTAMP' }],
  [/^TIMESTAMP WITH/, { encoding: 'timestampTz', type: 'timestamp', sql: 'TIMESTAMPTZ' }],
  [/^TIMESTAMP_NS$/, { encoding: 'timestampNs', type: 'timestamp', sql: 'TIMESTAMP_NS' }],
  [/^(JSON|VARIANT)$/, { encoding: 'json', sql: 'JSON' }],
  [/NULL/, { encoding: 'text', sql: 'VARCHAR' }],
];

function scalarOf(type: DuckDBType): Scalar {
  const name = type.alias ?? String(type);
  return SCALARS.find(([pattern]) => pattern.test(name))?.[1] ?? TEXT;
}

/** A file's columns under the names that its table has for them today. */
function asInTable(stored: readonly StoredColumn[], wanted: readonly TableColumn[]): ParquetColumn[] {
  const hasIds = stored.some(({ id }) => id !== undefined);
  return wanted.map((column) => {
    const { name, id, formerNames = [] } = column;
    const found =
      hasIds && id !== undefined
        ? stored.find((own) => own.id === id)
        : (stored.find((own) => own.name === name || formerNames.includes(own.name)) ??
          stored.find((own) => own.name.toLowerCase() === name.toLowerCase()));
    if (!found) return { name, encoding: 'missing', index: -1, children: [] };
    return { ...withTableParts(found, column), name, numberedName: undefined };
  });
}

function withTableParts(stored: StoredColumn, wanted: TableColumn | undefined): ParquetColumn {
  const parts = wanted?.children;
  if (!parts) return stored;
  const children =
    stored.encoding === 'struct'
      ? asInTable(stored.children, parts)
      : stored.children.map((child, index) => withTableParts(child, parts[index]));
  return { ...stored, children };
}

/** The parts of a column that are fields, each with the step to it. */
export function partsOf({ type, children }: ParquetColumn): [Step, ParquetColumn][] {
  if (type === 'object') return children.map((child) => [{ key: child.name }, child]);
  return children.slice(-1).map((child) => [type === 'map' ? 'values' : 'items', child]);
}
