import { readFileSync } from 'node:fs';
import { packagePath } from '../../core/store/package.ts';
import type { ProjectFile } from './project-files.ts';

const NAMES = ['catalog.yml', 'catalog-nightly.yml'];
/** Tells a workflow from before the pull-request gate from one that has only been edited. */
const SIGN_OF_GATE = 'github comment';

/** The paths start from the top of the repository. */
export type WorkflowValues = Readonly<Record<'folder' | 'branch' | 'site', string>>;

/** The text of each workflow, by its path. */
export function workflowTexts(values: WorkflowValues): Map<string, string> {
  // In a filter of branches, these two are operators. Git allows none of the others in a name.
  const filling = { ...values, branchPattern: values.branch.replace(/[+!]/g, '\\$&') };
  return new Map(
    NAMES.map((name) => [
      `.github/workflows/${name}`,
      readFileSync(packagePath('templates', name), 'utf8').replace(/__(\w+)__/g, (_, key: keyof typeof filling) =>
        JSON.stringify(filling[key]),
      ),
    ]),
  );
}

/** A workflow that is there is its owners' to edit, and is never touched. */
export function workflowFiles(values: WorkflowValues, notes: string[]): ProjectFile[] {
  const unsafe = Object.values(values).find((value) => /\$\{\{/.test(value));
  if (unsafe !== undefined) {
    notes.push(
      `No workflows were written, as GitHub would read ${unsafe} as an expression. Rename it and run init again.`,
    );
    return [];
  }
  return Array.from(workflowTexts(values), ([path, text]) => ({
    path,
    update(existing) {
      if (text.includes(SIGN_OF_GATE) && existing?.includes(SIGN_OF_GATE) === false) {
        notes.push(
          `${path} was left alone. The current one also stops breaking changes and comments on pull requests. To get it, delete yours and run init again; "git diff" then shows any edits to put back.`,
        );
      }
      return existing ?? text;
    },
  }));
}
