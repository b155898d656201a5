import { parseReference } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import { type FieldLineage, lineageFrom, type Traced, traceColumns, UNTRACED_CALL } from '../../lib/sql/lineage.ts';
import { SqlError } from '../../lib/sql/parse.ts';
import { SqlTable, TableNames, UnlistedTable } from '../../lib/sql/tables.ts';
import { hasTable, type Identity, qualifiedNameOf, quoteIdentifier } from './identity.ts';
import type { DbtProject } from './read-project.ts';
import { parentsOf, referredTo } from './references.ts';
import { sqlVariantsOf } from './templates.ts';

/** What dbt calls the CTE of an ephemeral model, before the model's name. */
const CTE_PREFIX = '__dbt__cte__';
/** The schema that stands for a `ref` or `source`, before its place among the model's parents. */
const PARENT_PREFIX = '__dbt__parent__';

/** What an expression reads of one dataset. */
export interface ExpressionTrace {
  /** Undefined when they are not all known. */
  readonly fields: string[] | undefined;
  /** Whether it is just a column. */
  readonly isPlain: boolean;
  readonly missing: readonly string[];
}

/** Traces the SQL of a project's models to the tables that `tables` has so far. */
export class ModelTracer {
  readonly #platform: string;
  readonly #identities: ReadonlyMap<string, Identity>;
  readonly #tables: ReadonlyMap<Identity | undefined, SqlTable>;
  readonly #names: TableNames<Identity>;
  readonly #ephemeral: ReadonlyMap<string | undefined, Identity>;

  constructor(
    { platform, manifest }: DbtProject,
    identities: ReadonlyMap<string, Identity>,
    tables: ReadonlyMap<Identity | undefined, SqlTable>,
  ) {
    this.#platform = platform;
    this.#identities = identities;
    this.#tables = tables;
    const all = [...identities.values()];
    const namesOf = ({ node, qualifiedName = '' }: Identity): Set<string> => {
      // Compiled SQL names the manifest's own target, and a DuckDB source may be a path.
      const asParsed = manifest.nodes[node.unique_id] ?? manifest.sources?.[node.unique_id] ?? node;
      const relation = node.relation_name?.replace(/["'`]/g, '') ?? qualifiedName;
      return new Set([qualifiedName, qualifiedNameOf(asParsed, platform), relation].map((name) => name.toLowerCase()));
    };
    const placed = all.filter(({ node }) => hasTable(node));
    this.#names = new TableNames(placed.flatMap((one) => Array.from(namesOf(one), (name) => [name, one] as const)));
    this.#ephemeral = new Map(
      all.filter(({ node }) => !hasTable(node)).map((one) => [CTE_PREFIX + (one.node.alias || one.node.name), one]),
    );
  }

  /** Traces compiled SQL, or else the model's own code. Returns why not, when it cannot. */
  trace(model: Identity, compiled: string | undefined): Traced | SqlError {
    const parents = parentsOf(model.node, this.#identities);
    // An incremental model reads its own table, whose columns are known only once it has been traced.
    let itself: SqlTable | undefined;
    let readsItself = false;
    const findTable = (parts: readonly string[]): SqlTable | undefined => {
      const found = this.#named(parts, model, parents);
      readsItself ||= found === model;
      return found === model ? itself : this.#tables.get(found);
    };
    const findInlined = ([cte]: readonly string[]): SqlTable | undefined => this.#tables.get(this.#ephemeral.get(cte));
    const traceAll = (variants: readonly string[]): Traced[] =>
      variants.map((sql) => traceColumns(sql, this.#platform, { findTable, findInlined }));
    try {
      const variants = compiled ? [compiled] : this.#variantsOf(model, parents);
      let traces = traceAll(variants);
      const [first] = traces as [Traced];
      if (first.columns.some((name) => name.includes(UNTRACED_CALL))) return new SqlError('a macro names a column');
      if (readsItself) {
        itself = new SqlTable(model.id, first.columns, first.isComplete);
        traces = traceAll(variants);
      }
      return combine(traces, model.id);
    } catch (error) {
      if (error instanceof SqlError) return error;
      throw error;
    }
  }

  /** Traces an expression over one dataset's columns, such as a measure's. */
  traceExpression(expression: string, dataset: Identity): ExpressionTrace {
    const table = this.#tables.get(dataset);
    const unknown = { fields: undefined, isPlain: false, missing: [] };
    // Such a table would assume any column, and the catalog would then lack the field.
    if (table instanceof UnlistedTable) return unknown;
    const { alias, name } = dataset.node;
    const sql = `select (${expression}\n) as traced from ${PARENT_PREFIX} as ${quoteIdentifier(alias || name, this.#platform)}`;
    try {
      const findTable = ([first]: readonly string[]): SqlTable | undefined =>
        first === PARENT_PREFIX ? table : undefined;
      const { lineageOf, dependsOn, missing, hasUntracedConditions } = traceColumns(sql, this.#platform, { findTable });
      const { upstream = [], computed, untraced } = lineageOf('traced');
      if (untraced || hasUntracedConditions || missing.length > 0) return { ...unknown, missing };
      return { fields: [...upstream, ...dependsOn], isPlain: upstream.length === 1 && !computed, missing };
    } catch (error) {
      if (error instanceof SqlError) return unknown;
      throw error;
    }
  }

  #named(parts: readonly string[], model: Identity, parents: readonly Identity[]): Identity | undefined {
    if (parts[0]?.startsWith(PARENT_PREFIX)) return [...parents, model][Number(parts[0].slice(PARENT_PREFIX.length))];
    const matches = [...new Set(this.#names.matching(parts))];
    const match = matches.find((one) => parents.includes(one)) ?? (matches.length > 1 ? undefined : matches[0]);
    if (matches.length > 0 || model.node.compiled_code) return match;
    // SQL that an earlier import kept may have been compiled for another target.
    const namesakes = [...parents, model].filter(
      ({ qualifiedName }) => qualifiedName?.split('.').at(-1)?.toLowerCase() === parts.at(-1)?.toLowerCase(),
    );
    return namesakes.length === 1 ? namesakes[0] : undefined;
  }

  #variantsOf(model: Identity, parents: readonly Identity[]): string[] {
    return sqlVariantsOf(model.node.raw_code ?? '', {
      quote: (identifier) => quoteIdentifier(identifier, this.#platform),
      tableIn: (text) => {
        const found = text === 'this' ? model : referredTo(text, parents);
        if (!found) return { name: `${PARENT_PREFIX}unknown`, table: undefined };
        // The table keeps its name, as columns may be qualified with it.
        const { identifier, alias, name } = found.node;
        const schema = PARENT_PREFIX + [...parents, model].indexOf(found);
        const table = this.#tables.get(found);
        return { name: `${schema}.${(identifier || alias || name).replace(/\W|^\d/g, '_')}`, table };
      },
    });
  }
}

/** What holds whichever of the variants dbt compiles, leaving out what the model reads of its own table. */
function combine(traces: readonly Traced[], ownId: string): Traced {
  const isOther = (reference: string): boolean => parseReference(reference).name !== ownId;
  const all = (key: 'columns' | 'dependsOn' | 'missing'): string[] => [...new Set(traces.flatMap((one) => one[key]))];
  const columns = all('columns');
  return {
    columns:
      traces.length === 1
        ? (traces[0] as Traced).columns
        : columns.filter((name) => traces.every((one) => one.columns.includes(name))),
    isComplete: traces.every((one) => one.isComplete && new Set(one.columns).size === columns.length),
    dependsOn: all('dependsOn').filter(isOther).sort(compareText),
    hasUntracedConditions: traces.some((one) => one.hasUntracedConditions),
    missing: all('missing').filter(isOther),
    lineageOf(path): FieldLineage {
      const each = traces.map((one) => one.lineageOf(path));
      const upstream = each.flatMap((one) => one.upstream ?? []);
      const isComputed = each.some((one) => one.computed || !one.upstream);
      // A column that is made from the model's earlier rows holds whatever those were made from.
      const isUntraced =
        each.some((one) => one.untraced) ||
        upstream.some((from) => !isOther(from) && parseReference(from).field !== path);
      return lineageFrom(upstream.filter(isOther), isComputed, isUntraced);
    },
  };
}
