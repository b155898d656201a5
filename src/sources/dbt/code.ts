import { createHash } from 'node:crypto';
import type { DatasetSpec, Macro } from '../../core/format/assets.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { DbtNode, Manifest } from './artifacts.ts';
import { tidy } from './meta.ts';
import type { DbtProject } from './read-project.ts';

export type Code = Pick<DatasetSpec, 'language' | 'sql' | 'compiledSql' | 'macros'>;

// Leaves most of a file's size limit to the fields, even after escaping.
const LONGEST_CODE = LIMITS.fileBytes / 8;

export function hasSql({ language, raw_code, compiled_code }: DbtNode): boolean {
  return language !== 'python' && !!(compiled_code || raw_code)?.trim();
}

export function codeOf(node: DbtNode, project: DbtProject, notes: string[]): Code {
  const within = (text: string | null | undefined, what: string): string | undefined => {
    if ((text?.length ?? 0) <= LONGEST_CODE) return tidy(text);
    notes.push(`The ${what} of ${node.unique_id} is too long to store, and was left out.`);
    return undefined;
  };
  const sql = within(node.raw_code, 'code');
  const compiledSql = within(node.compiled_code, 'compiled code');
  return {
    language: node.language === 'python' ? 'python' : undefined,
    sql,
    compiledSql: compiledSql === sql ? undefined : compiledSql,
    macros: unlessEmpty(macrosOf(node, project)),
  };
}

/** The macros that a node calls. dbt's own are named without their code, which says nothing about the data. */
function macrosOf(node: DbtNode, { manifest }: DbtProject): Macro[] {
  return [...new Set(node.depends_on?.macros)].sort(compareText).map((id) => {
    const [, packageName = '', name = ''] = id.split('.');
    const macro = manifest.macros?.[id];
    // A macro that dispatches is an empty shell: the work is in the like of default__name.
    const implementations = macro?.depends_on?.macros?.filter((other) => other.endsWith(`__${name}`)) ?? [];
    const parts = [id, ...implementations].flatMap((part) => tidy(manifest.macros?.[part]?.macro_sql) ?? []);
    return {
      name: `${packageName}.${name}`,
      sql: isBuiltIn(id, manifest) ? undefined : tidy(parts.join('\n\n')),
    };
  });
}

/** Macros that ask the warehouse, so that the same code compiles to other SQL when a table changes. */
const ASKS_WAREHOUSE = /\b(get_columns_in_relation|get_column_schema_from_query|run_query|statement)\s*\(/;

/** What decides a node's columns, apart from the tables that it reads. */
export interface Definition {
  readonly digest: string;
  readonly asksWarehouse: boolean;
}

/**
 * Gives the definition of a node. Macros are found by name in the code, because `depends_on.macros` is longer after
 * `dbt compile` than after `dbt parse`. dbt's own are left out, so that upgrading dbt changes no model.
 */
export function definitionsIn({ manifest }: DbtProject): (node: DbtNode) => Definition {
  const macros = Object.entries(manifest.macros ?? {})
    .filter(([id]) => !isBuiltIn(id, manifest))
    .map(([id, { macro_sql }]) => ({ id, sql: tidy(macro_sql) ?? '' }));
  // A call of `cents` may be dispatched to `default__cents` or `snowflake__cents`.
  const byName = Map.groupBy(macros, ({ id }) => id.replace(/^.*(\.|__)(?=.)/, ''));
  const calledIn = (code: string): typeof macros =>
    Array.from(
      code.matchAll(/\{[{%].*?[%}]\}/gs),
      ([tag]) => tag.match(/\w+(?=\s*\()|(?<=dispatch\(\s*['"])\w+/g) ?? [],
    )
      .flat()
      .flatMap((name) => byName.get(name.replace(/^.*__(?=.)/, '')) ?? []);
  const calls = new Map<string, typeof macros>();

  return (node) => {
    const code = tidy(node.raw_code) ?? node.identifier ?? node.checksum?.checksum ?? '';
    const called = new Set(calledIn(code));
    for (const { id, sql } of called) {
      if (!calls.has(id)) calls.set(id, calledIn(sql));
      for (const inner of calls.get(id) ?? []) called.add(inner);
    }
    const text = [code, ...Array.from(called, ({ sql }) => sql).sort(compareText)].join('\0');
    const changedVars = (manifest.metadata.fieldbook_changed_vars ?? []).filter((name) =>
      new RegExp(`\\bvar\\s*\\(\\s*['"]${RegExp.escape(name)}['"]`).test(text),
    );
    return {
      digest: createHash('sha256')
        .update(text + changedVars.join())
        .digest('hex')
        .slice(0, 12),
      asksWarehouse: ASKS_WAREHOUSE.test(text),
    };
  };
}

function isBuiltIn(macroId: string, { metadata }: Manifest): boolean {
  return ['dbt', `dbt_${metadata.adapter_type}`].includes(macroId.split('.')[1] ?? '');
}
