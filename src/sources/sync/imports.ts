import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import type { ImportEntry } from '../../core/format/config.ts';
import { AbsentInput, InputError } from '../../core/model/errors.ts';
import { compareText, listOf } from '../../core/model/text.ts';
import { refuseIfOutOfBounds } from '../../core/store/confinement.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { splitGlob } from '../../core/store/paths.ts';
import type { AnyImporter } from '../importer.ts';
import { IMPORTERS } from '../importers.ts';
import { entryProblems, flagsOf, importerOf, pathsOf } from './entries.ts';
import { notSynced, type Outcome, type Source, type Step, type StepContext } from './step.ts';

type ImportStep = Step & Pick<Source, 'from' | 'input'>;

/**
 * The steps of the entries in `imports`. The first to run gets first choice of ids, so they are sorted, by the table of
 * importers and then by input, and the order in catalog.yaml has no effect.
 */
export function importSteps({ root, config }: StoredCatalog, isWanted: (from: string) => boolean): Step[] {
  const steps = (config.data.imports ?? []).flatMap((entry): ImportStep[] => {
    const { from, env } = entry;
    const importer = importerOf(entry);
    // An unknown name may be a misspelling of one that is wanted.
    if (importer && !isWanted(from)) return [];
    const problems = [...entryProblems(entry, config)].map(({ location, problem, fix }): Outcome => {
      return { from, input: '', location, status: 'failed', message: `${problem} ${fix}`, notes: [] };
    });
    if (!importer || problems.length > 0) return [{ from, input: '', run: async () => problems }];

    const location = config.locate(entry, env === undefined ? 'path' : 'env');
    const step = (input: string, findInputs: () => string[]): ImportStep => ({
      from,
      input,
      runsLast: importer.runsLast,
      run: async (context) => [await runEntry({ from, input, location }, entry, importer, findInputs, context)],
    });
    if (env !== undefined) return [step(`$${env}`, () => [urlIn(env, importer)])];
    const groups = importer.input.isLayerEach ? pathsOf(entry).map((path) => [path]) : [pathsOf(entry)];
    return groups.map((paths) => step(paths.join(', '), () => paths.flatMap((path) => filesAt(path, root, importer))));
  });
  const order = Object.keys(IMPORTERS);
  return steps.sort((a, b) => order.indexOf(a.from) - order.indexOf(b.from) || compareText(a.input, b.input));
}

async function runEntry(
  source: Source,
  entry: ImportEntry,
  importer: AnyImporter,
  findInputs: () => string[],
  context: StepContext,
): Promise<Outcome> {
  const [summaries, notes] = [[] as string[], [] as string[]];
  try {
    const inputs = findInputs();
    const run = await importer.load();
    const note = (text: string): void => void notes.push(text);
    for await (const result of run(inputs, flagsOf(entry, importer) as never, { ...context, note })) {
      context.record(result);
      summaries.push(result.summary, ...(result.highlights ?? []));
      for (const text of result.notes) note(text);
    }
    return withoutSecret({ ...source, status: 'synced', message: summaries.join(' '), notes }, entry);
  } catch (error) {
    return withoutSecret(notSynced(source, error, notes), entry);
  }
}

/** What to give the importer for a path of catalog.yaml. A glob is expanded for those that leave that to the shell. */
export function filesAt(given: string, root: string, importer: AnyImporter): string[] {
  const path = resolve(root, given);
  const isGlob = !existsSync(path) && isDynamicPattern(given);
  const { folder, pattern } = isGlob ? splitGlob(given, root) : { folder: path, pattern: undefined };
  if (!existsSync(folder)) throw new AbsentInput(`There is no file or folder ${folder}.`);
  refuseIfOutOfBounds(folder);
  if (pattern === undefined) return [path];
  if (importer.input.takesGlobs) return [`${folder}/${pattern}`];

  const options = { onlyFiles: false, expandDirectories: false, ignore: ['**/node_modules/**'] };
  const matches = globSync(pattern, { ...options, cwd: folder }).map((match) => resolve(folder, match));
  if (matches.length === 0) throw new AbsentInput(`Nothing matches ${given}.`);
  for (const match of matches) refuseIfOutOfBounds(match);
  return matches.sort(compareText);
}

// The scheme is checked so that an edited entry cannot hand one importer's secret to another, or have it read as a path.
function urlIn(variable: string, { input: { urlSchemes = [] } }: AnyImporter): string {
  const value = process.env[variable]?.trim();
  // GitHub gives a pull request from a fork its secrets as empty text.
  if (!value) throw new AbsentInput(`${variable} is not set.`);
  const starts = urlSchemes.map((scheme) => `${scheme}://`);
  if (starts.some((start) => value.startsWith(start))) return value;
  throw new InputError(`${variable} does not hold a URL. It must start with ${listOf(starts, 'or')}.`);
}

/** Drivers quote the address that they could not reach, and a job's log may be public. */
function withoutSecret(outcome: Outcome, { env }: ImportEntry): Outcome {
  const value = env && process.env[env]?.trim();
  if (!value) return outcome;
  const url = URL.parse(value);
  const parts = outcome.status === 'failed' ? [url?.password, url?.host, url?.hostname] : [];
  const hide = (text: string): string =>
    parts.reduce<string>(
      (shown, part) => (part ? shown.replace(asWord(part), '…') : shown),
      text.replaceAll(value, `$${env}`),
    );
  return { ...outcome, message: hide(outcome.message), notes: outcome.notes.map(hide) };
}

function asWord(text: string): RegExp {
  return new RegExp(`(?<!\\w)${text.replace(/\W/g, '\\$&')}(?!\\w)`, 'g');
}
