import { invalidSource } from '../../checks/rules/settings.ts';
import { severityOf } from '../../checks/validate.ts';
import type { CatalogConfig, ImportEntry } from '../../core/format/config.ts';
import type { Diagnostic, Finding } from '../../core/model/finding.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Document } from '../../core/store/document.ts';
import type { AnyImporter, ImportFlag } from '../importer.ts';
import { IMPORTERS } from '../importers.ts';

type Problem = Omit<Finding, 'rule'>;
type Written = NonNullable<ImportEntry[string]>;

const OWN_KEYS = ['from', 'path', 'env'];
// Without the prefix, an entry could name any secret of the job.
const VARIABLE = /^FIELDBOOK_[A-Z\d_]+$/;
// A URL, a connection string, or a Windows share, which is sent the user's login as soon as it is looked at.
const SERVER = /^[a-z][a-z\d+.-]+:\/\/|^[\\/]{2}|\b(password|pwd)=/i;
const SWITCH = /^(?:(true|yes|on)|false|no|off)$/i;

export function importerOf({ from }: ImportEntry): AnyImporter | undefined {
  return new Map<string, AnyImporter>(Object.entries(IMPORTERS)).get(from);
}

export function pathsOf({ path = [] }: ImportEntry): string[] {
  return [path].flat();
}

/** The problems of every entry. `validate` adds them to those of the checks, which cannot see the table of importers. */
export function importDiagnostics(config: Document<CatalogConfig>): Diagnostic[] {
  const problems = config.data.imports?.flatMap((entry) => [...entryProblems(entry, config)]) ?? [];
  return problems.flatMap((problem) => {
    const finding = { ...problem, rule: invalidSource };
    const severity = severityOf(finding, config.data);
    return severity ? { ...finding, severity } : [];
  });
}

/** What is wrong with an entry of `imports`, beyond what the schema can say. No server's address is quoted. */
export function* entryProblems(entry: ImportEntry, config: Document<CatalogConfig>): Generator<Problem> {
  const at = (key: string, problem: string, fix: string, part?: 'key'): Problem => ({
    location: config.locate(entry, key, part),
    problem,
    fix,
  });
  const { from, env } = entry;
  const importer = importerOf(entry);
  if (!importer) {
    const names = Object.keys(IMPORTERS);
    const fix = didYouMean(from, names) ?? `Use ${listOf(names, 'or')}.`;
    return yield at('from', `Nothing is imported from ${quote(from)}.`, fix);
  }

  const flags = new Map(Object.entries(importer.flags));
  const keys = [...OWN_KEYS, ...[...flags].filter(([, flag]) => !flag.isCommandOnly).map(([key]) => key)];
  for (const [key, value = ''] of Object.entries(entry).filter(([name]) => !OWN_KEYS.includes(name))) {
    const flag = flags.get(key);
    const expected = flag && expectedInstead(value, flag);
    if (!flag) {
      const fix = didYouMean(key, keys) ?? `Its keys are ${listOf(keys)}.`;
      yield at(key, `An import from ${from} has no key ${quote(key)}.`, fix, 'key');
    } else if (flag.isCommandOnly) {
      yield at(key, `${quote(key)} cannot be set in a file.`, `Remove it, or run "fieldbook import ${from}".`, 'key');
    } else if (expected) yield at(key, `${quote(key)} cannot be ${quote(String(value))}.`, `Give ${expected}.`);
  }

  const paths = pathsOf(entry);
  const takesUrl = importer.input.urlSchemes !== undefined;
  const useVariable = 'Put the URL in an environment variable, and name that with "env: FIELDBOOK_…".';
  if (paths.some((path) => SERVER.test(path)))
    yield at('path', "A server's address cannot be in this file.", takesUrl ? useVariable : 'Give a file or folder.');
  if (paths.some((path) => path === '-' || path === ''))
    yield at('path', 'A sync reads files, and not stdin.', 'Give a file or folder.');
  if (env === undefined) {
    if (paths.length === 0) yield at('from', 'This import has nothing to read.', 'Add "path".');
  } else if (!takesUrl) yield at('env', `An import from ${from} reads no server.`, 'Use "path".', 'key');
  else if (!VARIABLE.test(env))
    yield at('env', 'This is not the name of a variable that starts with FIELDBOOK_.', useVariable);
  else if (paths.length > 0) yield at('env', 'An import has "path" or "env", not both.', 'Make it two.', 'key');
}

/** What a flag takes, if `value` is not that. */
function expectedInstead(value: Written, flag: ImportFlag): string | undefined {
  const texts = [value].flat();
  if (Array.isArray(value) && !flag.isList) return 'one value';
  if (flag.value === undefined) return SWITCH.test(String(value)) ? undefined : 'true or false';
  if (flag.choices && !texts.every((text) => flag.choices?.includes(text))) return listOf(flag.choices, 'or');
  return texts.length === 0 || texts.includes('') ? `a ${flag.value}` : undefined;
}

/** The flags of an entry that has no problems, as the command line would give them. */
export function flagsOf(entry: ImportEntry, importer: AnyImporter): object {
  const read = (value: Written, flag: ImportFlag): unknown => {
    if (flag.value === undefined) return SWITCH.exec(String(value))?.[1] !== undefined;
    return flag.isList ? [value].flat() : value;
  };
  return Object.fromEntries(
    Object.entries(importer.flags).map(([key, flag]) => {
      const value = entry[key];
      return [key, value === undefined ? flag.default : read(value, flag)];
    }),
  );
}
