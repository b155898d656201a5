import { parseFieldPath } from '../../core/model/field-path.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { Join } from '../../core/resolve/join.ts';
import { duckdb } from '../../export/sql/duckdb.ts';
import { identifier, relationName } from '../../export/sql/names.ts';
import { DIALECTS } from '../../export/targets.ts';
import { sqlKey, sqlName, sqlTableName } from './sql-names.ts';

interface Side {
  readonly table: string;
  /** Undefined for a field that no query can name. */
  column(path: string): string | undefined;
}

/** Undefined when the two are on different platforms, or a key is in a list or is not exposed by its view. */
export function joinSql(dataset: Dataset, { other, keys }: Join, catalog: Catalog): string | undefined {
  const [platform = '', another] = new Set([dataset, other].flatMap((one) => one.platform?.toLowerCase() ?? []));
  if (another !== undefined) return undefined;
  const [left, right] = [sideOf(dataset, platform, catalog), sideOf(other, platform, catalog)];
  const [a, b] = aliasesOf(dataset, other);
  const pairs = keys.map(({ field, otherField }) => [left.column(field), right.column(otherField)]);
  if (pairs.flat().includes(undefined)) return undefined;
  const condition = pairs.map(([own, theirs]) => `${a}.${own} = ${b}.${theirs}`).join('\n  AND ');
  const limit = ['mssql', 'oracle'].includes(platform) ? '' : '\nLIMIT 100';
  return `SELECT *\nFROM ${left.table} ${a}\nJOIN ${right.table} ${b}\n  ON ${condition}${limit};`;
}

// One letter is never a reserved word, as "or" and "as" would be.
function aliasesOf(...datasets: [Dataset, Dataset]): string[] {
  const [a, b] = datasets.map(({ name }) => /[a-z]/.exec(name.toLowerCase().split('__').at(-1) ?? '')?.[0] ?? 't');
  return a === b ? [`${a}1`, `${b}2`] : [`${a}`, `${b}`];
}

function sideOf(dataset: Dataset, platform: string, catalog: Catalog): Side {
  if (dataset.raw) {
    const dialect = DIALECTS.get(platform) ?? duckdb;
    const columns = catalog.views.get(dataset.id)?.columns.filter(({ expression }) => !expression) ?? [];
    return {
      table: relationName(dataset, dialect).join('.'),
      column(path) {
        const column = columns.find(({ sources }) => sources.some(({ name }) => name === path));
        return column && identifier(column.name, dialect);
      },
    };
  }
  return {
    table: sqlTableName(dataset.qualifiedName ?? dataset.id, platform),
    column(path) {
      const steps = parseFieldPath(path);
      if (!steps?.every((step) => typeof step === 'object')) return undefined;
      const [column, ...keys] = steps.map(({ key }, at) => (at === 0 ? sqlName : sqlKey)(key, platform));
      if (keys.length === 0) return column;
      return platform === 'postgres' ? undefined : `${column}${platform === 'snowflake' ? ':' : '.'}${keys.join('.')}`;
    },
  };
}
