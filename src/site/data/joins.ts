import type { FieldUsage } from '../../core/format/usage.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import { count } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { type Join, JoinFinder } from '../../core/resolve/joins.ts';
import { duckdb } from '../../export/sql/duckdb.ts';
import { identifier, relationName } from '../../export/sql/names.ts';
import { DIALECTS } from '../../export/targets.ts';
import type { SiteContext } from './context.ts';
import { sqlKey, sqlName, sqlTableName } from './sql-names.ts';

const FIELDS_SHOWN = 8;

interface JoinHint extends Pick<Join, 'other' | 'keys'> {
  /** Why it is recommended. */
  readonly reasons: readonly string[];
  readonly sql: string | undefined;
}

interface Popularity {
  readonly summary: string;
  readonly fields: readonly FieldUsage[];
}

interface Side {
  readonly table: string;
  /** Undefined for a field that no query can name. */
  column(path: string): string | undefined;
}

/** What a dataset's page says of how it is queried and joined. */
export class JoinHints {
  readonly #site: SiteContext;
  #finder: JoinFinder | undefined;

  constructor(site: SiteContext) {
    this.#site = site;
  }

  of(dataset: Dataset): JoinHint[] {
    const { catalog } = this.#site;
    this.#finder ??= new JoinFinder(catalog);
    return this.#finder.joinsOf(dataset).map((join) => ({
      other: join.other,
      keys: join.keys,
      reasons: reasonsFor(join),
      sql: joinSql(dataset, join, catalog),
    }));
  }

  popularity({ usage, fields }: Dataset): Popularity | undefined {
    if (!usage?.queries) return undefined;
    const { queries, from, to } = usage;
    const period = from && to ? (from === to ? `on ${from}` : `from ${from} to ${to}`) : 'in the imported log';
    const current = new Set(fields.map(({ name }) => name));
    return {
      summary: `Read by ${count(queries, 'query', 'queries')} ${period}.`,
      fields: usage.fields?.filter(({ name }) => current.has(name)).slice(0, FIELDS_SHOWN) ?? [],
    };
  }
}

function reasonsFor({ queries, declaredOn }: Join): string[] {
  const reasons = [...(queries ? [count(queries, 'query', 'queries')] : []), ...(declaredOn ? ['declared key'] : [])];
  return reasons.length > 0 ? reasons : ['guess: shared identifier'];
}

/**
 * A query that joins two datasets. Undefined when they are on different platforms, or when a key is inside an array or
 * is not exposed by its view.
 */
function joinSql(dataset: Dataset, { other, keys }: Join, catalog: Catalog): string | undefined {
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

// Table aliases of one letter, which unlike "or" and "as" can never be reserved words.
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
