import { readFileSync } from 'node:fs';
import { packagePath } from '../../core/store/package.ts';
import type { ProjectFile } from './project-files.ts';

const NAMES = ['catalog.yml', 'catalog-nightly.yml'];
/** Tells a workflow of an earlier kind from one that has only been edited: a command, and what it brings. */
const SIGNS = [
  ['dbt parse', 'follows the dbt project'],
  ['github comment', 'stops breaking changes and comments on pull requests'],
] as const;

/** A template has the lines for a dbt repository after `#if dbt`, and any others after `#else`, up to `#end`. */
const CHOICE = /^ *#if dbt\r?\n(.*?)(?:^ *#else\r?\n(.*?))?^ *#end\r?\n/gms;

/** The paths start from the top of the repository. */
export type WorkflowValues = Readonly<Record<'folder' | 'branch' | 'site', string>>;

/** The text of each workflow, by its path. */
export function workflowTexts(values: WorkflowValues, hasDbt = false): Map<string, string> {
  // In a filter of branches, these two are operators. Git allows none of the others in a name.
  const filling = { ...values, branchPattern: values.branch.replace(/[+!]/g, '\\$&') };
  return new Map(
    NAMES.map((name) => [
      `.github/workflows/${name}`,
      readFileSync(packagePath('templates', name), 'utf8')
        .replace(CHOICE, (_, withDbt, without = '') => (hasDbt ? withDbt : without))
        .replace(/__(\w+)__/g, (_, key: keyof typeof filling) => JSON.stringify(filling[key])),
    ]),
  );
}

/** A workflow that is there is its owners' to edit, and is never touched. */
export function workflowFiles(values: WorkflowValues, hasDbt: boolean, notes: string[]): ProjectFile[] {
  const unsafe = Object.values(values).find((value) => /\$\{\{/.test(value));
  if (unsafe !== undefined) {
    notes.push(
      `No workflows were written, as GitHub would read ${unsafe} as an expression. Rename it and run init again.`,
    );
    return [];
  }
  return Array.from(workflowTexts(values, hasDbt), ([path, text]) => ({
    path,
    update(existing) {
      const [, gain] = SIGNS.find(([sign]) => text.includes(sign) && existing?.includes(sign) === false) ?? [];
      if (gain !== undefined) {
        notes.push(
          `${path} was left alone. The current one also ${gain}. To get it, delete yours and run init again; "git diff" then shows any edits to put back.`,
        );
      }
      return existing ?? text;
    },
  }));
}
