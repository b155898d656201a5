import type { DatasetSpec, Macro } from '../../core/format/assets.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { DbtNode } from './artifacts.ts';
import { tidy } from './meta.ts';
import type { DbtProject } from './read-project.ts';

type Code = Pick<DatasetSpec, 'language' | 'sql' | 'compiledSql' | 'macros'>;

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
  const builtIn = ['dbt', `dbt_${manifest.metadata.adapter_type}`];
  return [...new Set(node.depends_on?.macros)].sort(compareText).map((id) => {
    const [, packageName = '', name = ''] = id.split('.');
    const macro = manifest.macros?.[id];
    // A macro that dispatches is an empty shell: the work is in the like of default__name.
    const implementations = macro?.depends_on?.macros?.filter((other) => other.endsWith(`__${name}`)) ?? [];
    const parts = [id, ...implementations].flatMap((part) => tidy(manifest.macros?.[part]?.macro_sql) ?? []);
    return {
      name: `${packageName}.${name}`,
      sql: builtIn.includes(packageName) ? undefined : tidy(parts.join('\n\n')),
    };
  });
}
