import type { FieldSpec } from '../../core/format/field.ts';
import { withField } from '../../core/model/reference.ts';
import { type FieldLineage, lineageFrom, type Traced, traceColumns } from '../../lib/sql/lineage.ts';
import { SqlError } from '../../lib/sql/parse.ts';
import { SqlTable } from '../../lib/sql/tables.ts';
import { hasSql } from './code.ts';
import type { Identity } from './identity.ts';
import type { DbtProject } from './read-project.ts';
import { parentsOf, quotedIn, referredTo, tableNamesOf } from './references.ts';

/** Gives the fields of each dataset, which are keyed by its id, their `upstream`. Returns notes on what it could not trace. */
export function traceProject(
  project: DbtProject,
  identities: ReadonlyMap<string, Identity>,
  fieldsById: ReadonlyMap<string, FieldSpec[]>,
): string[] {
  const notes: string[] = [];
  const tables = new Map<Identity | undefined, SqlTable>();
  // A column that no file lists cannot be referred to, so what is made from it is traced past it.
  const unlisted = new Map<string, FieldLineage>();
  const names = tableNamesOf(identities);

  function trace({ node }: Identity): Traced | undefined {
    const parents = parentsOf(node, identities);
    function findTable(parts: readonly string[]): SqlTable | undefined {
      if (parts[0]?.startsWith(PARENT_PREFIX)) return tables.get(parents[Number(parts[0].slice(PARENT_PREFIX.length))]);
      const matches = names.matching(parts);
      return tables.get(matches.find((one) => parents.includes(one)) ?? (matches.length > 1 ? undefined : matches[0]));
    }
    const findInlined = ([cte]: readonly string[]): SqlTable | undefined =>
      tables.get(parents.find((parent) => cte === CTE_PREFIX + (parent.node.alias || parent.node.name)));
    try {
      const sql = node.compiled_code || withoutTemplates(node.raw_code ?? '', parents);
      return traceColumns(sql, project.platform, { findTable, findInlined });
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      const [what, fix] = node.compiled_code
        ? ['compiled SQL', '']
        : ['code', ' Import after "dbt docs generate", which compiles it.'];
      notes.push(`The ${what} of ${node.unique_id} gives no column lineage, as ${error.message}.${fix}`);
      return undefined;
    }
  }

  function pastUnlisted({ upstream = [], computed = false }: FieldLineage): FieldLineage {
    const steps = upstream.map((reference): FieldLineage => unlisted.get(reference) ?? { upstream: [reference] });
    const isComputed = computed || steps.some((step) => step.computed || !step.upstream);
    return lineageFrom(
      steps.flatMap((step) => step.upstream ?? []),
      isComputed,
    );
  }

  for (const identity of upstreamFirst(identities)) {
    const { id, node } = identity;
    const fields = fieldsById.get(id) ?? [];
    const traced = hasSql(node) ? trace(identity) : undefined;
    if (traced) for (const field of fields) Object.assign(field, pastUnlisted(traced.lineageOf(field.name)));

    const paths = fields.map(({ name }) => name);
    const listed = new SqlTable(id, paths, project.tables.has(node.unique_id));
    if (!traced || listed.isComplete) tables.set(identity, listed);
    else {
      for (const path of traced.columns.filter((column) => !listed.field(column)))
        unlisted.set(withField(id, path), pastUnlisted(traced.lineageOf(path)));
      const inOrder = traced.columns.map((path) => listed.field(path) ?? path);
      tables.set(identity, new SqlTable(id, [...inOrder, ...paths], traced.isComplete));
    }
  }
  return notes;
}

/** The nodes in an order in which each follows its parents. dbt allows no cycle, but its members would come last. */
function upstreamFirst(identities: ReadonlyMap<string, Identity>): Set<Identity> {
  const all = [...identities.values()];
  const edges = all.flatMap((child) => parentsOf(child.node, identities).map((parent) => ({ parent, child })));
  const children = Map.groupBy(edges, ({ parent }) => parent);
  const waiting = new Map(all.map((identity) => [identity, parentsOf(identity.node, identities).length]));
  const ordered = all.filter((identity) => waiting.get(identity) === 0);
  for (const parent of ordered) {
    for (const { child } of children.get(parent) ?? []) {
      waiting.set(child, (waiting.get(child) ?? 0) - 1);
      if (waiting.get(child) === 0) ordered.push(child);
    }
  }
  return new Set([...ordered, ...all]);
}

/** What dbt calls the CTE of an ephemeral model, before the model's name. */
const CTE_PREFIX = '__dbt__cte__';
/** The schema that stands for a `ref` or `source`, before its place among the model's parents. */
const PARENT_PREFIX = '__dbt__parent__';

const COMMENT = /\{#.*?(?:#\}|$)/gs;
const INCREMENTAL_FILTER = /\{%-?\s*if\s+is_incremental\(\)\s*-?%\}(?:(?!\{%).)*\{%-?\s*endif\s*-?%\}/gs;
const HARMLESS_TAG = /\{%-?\s*(?:(?:end)?snapshot\b[^%{]*|set\s+\w+\s*=(?:(?!%\}|\{%).)*)%\}/gs;
const EXPRESSION = /\{\{-?((?:(?!\{\{).)*?)-?\}\}/gs;

/**
 * SQL for a model that dbt has only parsed, with its lines where they were. Macros are not run: a call is taken as a
 * function of the columns that it names in quotes.
 */
function withoutTemplates(code: string, parents: readonly Identity[]): string {
  const lineEnds = (text: string): string => text.replace(/[^\n]/g, '');
  const plain = code.replace(COMMENT, lineEnds).replace(INCREMENTAL_FILTER, lineEnds).replace(HARMLESS_TAG, lineEnds);
  if (plain.includes('{%')) throw new SqlError('it has Jinja statements');
  return plain.replace(EXPRESSION, (whole, call: string) => standIn(call.trim(), parents) + lineEnds(whole));
}

function standIn(call: string, parents: readonly Identity[]): string {
  if (/^config\s*\(/.test(call)) return '';
  if (call === 'this' || /^(ref|source)\s*\(/.test(call)) {
    const parent = referredTo(call, parents);
    if (!parent) return `${PARENT_PREFIX}unknown`;
    // The table keeps its name, as columns may be qualified with it.
    const { identifier, alias, name } = parent.node;
    return `${PARENT_PREFIX}${parents.indexOf(parent)}.${(identifier || alias || name).replace(/\W|^\d/g, '_')}`;
  }
  const names = /^(env_)?var\s*\(/.test(call) ? [] : quotedIn(call).filter((text) => /^[a-z_]\w*(\.\w+)?$/i.test(text));
  return `dbt_macro(${names.join(', ')})`;
}
