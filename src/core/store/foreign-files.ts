import type { Finding } from '../model/finding.ts';
import { KIND_INFO, kindHas } from '../model/kinds.ts';
import { closest } from '../model/suggest.ts';
import type { FileContent } from './entity-file.ts';
import { formatSchema } from './format-schemas.ts';
import type { LayoutFile } from './layout.ts';
import { FILE_RULES } from './rules.ts';

// A catalog may have had a folder called metrics/ or jobs/ before those were kinds. What it keeps there must not
// become errors, while a mistake in a real metric must stay one.

/** Keys that other tools' files seldom have. */
const TELLING_KEYS = new Set([
  ...['owners', 'tier', 'domain', 'terms', 'container', 'deprecation', 'externalUrl', 'customProperties'],
  ...['upstream', 'dependsOn', 'uses', 'outputs', 'calculation', 'maturity'],
]);

const TOP_LEVEL_KEY = /^["']?([\w-]+)["']?[ \t]*:(?=\s|$)/gm;

/**
 * The warning for a hand-written file that has errors and looks like another tool's: more of its keys are strange than
 * telling, or none is telling or a slip for one of the format's. Undefined for a file that is to be read.
 */
export function foreignFileWarning(
  { kind }: LayoutFile,
  content: FileContent | undefined,
  findings: readonly Finding[],
): Finding | undefined {
  const error = findings.find(({ rule }) => rule.severity === 'error');
  if (!error || !kindHas(kind, 'isOptIn')) return undefined;
  const format = formatSchema(kind);
  const known = Object.keys(format.choices(format.root)[0]?.properties ?? {});
  const { source, data = {} } = content?.entity?.document ?? {};
  const written = Array.from(source?.text.matchAll(TOP_LEVEL_KEY) ?? [], ([, key = '']) => key);
  const keys = [...new Set([...written, ...Object.keys(data)])];
  const telling = keys.filter((key) => TELLING_KEYS.has(key)).length;
  const unknown = keys.filter((key) => !known.includes(key));
  const strange = unknown.filter((key) => closest(key, known) === undefined).length;
  if (strange <= telling && telling + unknown.length > 0) return undefined;
  const { singular } = KIND_INFO[kind];
  return {
    rule: FILE_RULES.ignored,
    location: error.location,
    problem: `This file is not read, as it does not look like a ${singular}. ${error.problem}`,
    fix: `If it is one, correct it. ${error.fix}`,
  };
}
