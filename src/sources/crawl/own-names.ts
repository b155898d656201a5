import { parseFieldPath } from '../../core/model/field-path.ts';
import { wordsOf } from '../../core/model/text.ts';
import { hasOnlyFieldWords, isFieldWord } from '../../lib/privacy/field-words.ts';
import type { SourcePlan } from './plan.ts';
import { type BuildSpan, joined } from './profile/builds.ts';
import { childrenOf, type ProfileNode, totalOf } from './profile/node.ts';
import { keptValues } from './profile/sample.ts';
import { UNSPLIT } from './record-router.ts';
import { type Population, populationOf, sentAt, sharedAmong, sharedValues } from './sharing.ts';
import { namesSubjects, PEOPLE } from './subjects.ts';

// The values of the split field and of the build field are stored as names of datasets and as builds. Most are schema,
// however rare. These are the ones that could be somebody's own.

const NAMES_A_KIND = /^(e|ev|evt|event|type|kind|name|action|category|topic|table|schema|stream|method|op|operation)$/;
const HAS_ID = /\d{5}|@|(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{8}/i;

/** Whether a value of the split field is schema, whoever sent it. */
export function isPlainSplit(name: string, { settings }: SourcePlan, hasSubjects: boolean): boolean {
  const { splitBy } = settings;
  if (splitBy === undefined || name === UNSPLIT) return true;
  if (splitsByPerson(splitBy) || HAS_ID.test(name)) return false;
  return !hasSubjects || hasOnlyFieldWords(name) || wordsOf(splitBy).some((word) => NAMES_A_KIND.test(word));
}

function splitsByPerson(splitBy: string): boolean {
  const last = wordsOf(splitBy).at(-1) ?? '';
  return namesSubjects(parseFieldPath(splitBy) ?? []) || last === 'owner' || PEOPLE.includes(last);
}

/** Of the datasets of one source, those whose names could be somebody's own. */
export function ownSplits(datasets: ReadonlyMap<string, ProfileNode>, plan: SourcePlan): string[] {
  const roots = [...datasets.values()];
  const records = roots.reduce((sum, root) => sum + totalOf(root), 0);
  const hasSubjects = roots.some(({ subjectField }) => subjectField);
  const all = roots.map(sentAt);
  return [...datasets].flatMap(([name, root]) => {
    if (isPlainSplit(name, plan, hasSubjects)) return [];
    const population: Population = { ...populationOf(root, plan), records };
    const isShared = !splitsByPerson(plan.settings.splitBy ?? '') && sharedAmong(all, population)(sentAt(root));
    return isShared ? [] : name;
  });
}

const RELEASE_WORD =
  /^([a-f]+|.{1,2}|alpha|beta|pre|dev|snapshot|nightly|canary|stable|final|hotfix|patch|dirty|prod|staging|ios|android|mac(os)?|linux|win(dows)?|arm|amd|rev|ver|git)$/;

/** The words of a build that are not those of releases, such as the login in `1.4.0-tdravik.2`. */
export function oddWordsOf(build: string): string[] {
  return (build.toLowerCase().match(/\p{L}+/gu) ?? []).filter((word) => !RELEASE_WORD.test(word) && !isFieldWord(word));
}

/** The builds that enough subjects sent to one dataset. */
export function sharedBuilds(root: ProfileNode, plan: SourcePlan): string[] {
  const node = plan.buildField?.reduce<ProfileNode | undefined>((outer, key) => outer?.keys?.get(key), root);
  if (!node?.sample) return [];
  // A value of the build field is its own build, which a partial holds even when it withholds the value.
  const isShared = sharedValues(node, populationOf(root, plan));
  return keptValues(node.sample).flatMap(([, value]) => (value.builds && isShared(value) ? value.builds.min.text : []));
}

/** Cuts the odd words that none of the `trusted` builds has out of every build of a profile. */
export function trimOwnBuilds(root: ProfileNode, trusted: readonly string[]): void {
  const trustedWords = new Set(trusted.flatMap(oddWordsOf));
  const trimmed = new Map<string, BuildSpan>();
  function trim(build: string): BuildSpan {
    // With nothing to compare it with, what comes before the number is taken as the name of the product.
    const start = trusted.length === 0 ? Math.max(0, build.search(/\d/)) : 0;
    const rest = build
      .slice(start)
      .replace(/^\p{L}+[^\p{L}\d]?|[^\p{L}\d]?\p{L}+/gu, (part) =>
        oddWordsOf(part).every((word) => trustedWords.has(word)) ? part : '',
      );
    const only = { text: build.slice(0, start) + rest, rank: 0 };
    return { min: only, max: only };
  }
  const end = (build: string): BuildSpan | undefined =>
    trimmed.get(build) ?? trimmed.set(build, trim(build)).get(build);
  replaceSpans(root, (span) => span && joined(end(span.min.text), end(span.max.text)));
}

/** Every build that a profile names. */
export function buildsIn(root: ProfileNode): Set<string> {
  const builds = new Set<string>();
  replaceSpans(root, (span) => {
    if (span) builds.add(span.min.text).add(span.max.text);
    return span;
  });
  return builds;
}

function replaceSpans(node: ProfileNode, replace: (span: BuildSpan | undefined) => BuildSpan | undefined): void {
  for (const [type, span] of node.builds.entries()) node.builds[type] = replace(span);
  node.absentBuilds = replace(node.absentBuilds);
  for (const value of node.sample?.values.values() ?? []) value.builds = replace(value.builds);
  for (const [, child] of childrenOf(node)) replaceSpans(child, replace);
}
