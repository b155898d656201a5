import type { DatasetSpec } from '../../core/format/assets.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Answer, Question } from '../../core/resolve/forms/answers.ts';
import { valuesOf } from '../../core/resolve/forms/filters.ts';
import type { FormStatus } from '../../core/resolve/forms/status.ts';
import { stackFields } from '../../core/resolve/layers.ts';
import { decode } from '../../core/store/decode.ts';
import { type EntityFile, FRONT_MATTER, isYamlFile, readContent } from '../../core/store/entity-file.ts';
import { DERIVED } from '../../core/store/layout.ts';
import { unlessUnreadable } from '../../core/store/read-file.ts';
import { readBlobBytes } from '../../lib/git/files.ts';
import { type Commit, type Revision, revisionsBelow } from '../../lib/git/log.ts';

/** The commit that last changed an answer. */
export type AnswerDate = Commit | 'uncommitted';

/** One file's answer to one question, followed back through the file's revisions until it differs. */
interface Trail {
  readonly answer: Answer;
  readonly file: EntityFile;
  readonly now: string;
  since: AnswerDate;
}

// Most trails end within a few revisions. Each round reads only the files with open trails, this many times as far
// back.
const GROWTH = 8;
/** This many revisions are read in less time than another git process takes to start. */
const FIRST_ROUND = 100;
// Git matches every path against every file, so above this many files it is given their top folders instead.
const MOST_PATHS = 20;

/** When each answer was given, from a handful of git processes. Without git, or for an inherited answer, no date. */
export function answerDates(statuses: readonly FormStatus[], catalog: Catalog): Map<Answer, AnswerDate> {
  const { root } = catalog.stored;
  const trails = statuses.flatMap((status) => trailsOf(status, catalog));
  const files = new Set(trails.map(({ file }) => file.file));
  const paths = files.size > MOST_PATHS ? new Set(Array.from(files, (file) => file.split('/')[0] ?? '')) : files;
  const revisions = trails.length > 0 && revisionsBelow(root, [...paths]);
  if (!revisions) return new Map();

  let open = [...Map.groupBy(trails, ({ file }) => file)];
  const depth = Math.max(2, Math.floor(FIRST_ROUND / open.length));
  for (let start = 0, end = depth; open.length > 0; start = end, end *= GROWTH) {
    const round = ({ file }: EntityFile): Revision[] => revisions.get(file)?.slice(start, end) ?? [];
    open = open.filter(([file]) => round(file).length > 0);
    const blobs = readBlobBytes(
      root,
      open.flatMap(([file]) => round(file).map(({ blob }) => blob)),
    );
    open = open
      .map(([file, following]): [EntityFile, Trail[]] => [file, follow(file, following, round(file), blobs)])
      .filter(([, following]) => following.length > 0);
  }

  const dates = new Map<Answer, AnswerDate>();
  for (const { answer, since } of trails) dates.set(answer, later(since, dates.get(answer) ?? since));
  return dates;
}

function trailsOf({ asset, answers }: FormStatus, catalog: Catalog): Trail[] {
  const files = catalog.layersOf(asset).files.filter(({ layer }) => layer !== DERIVED);
  return answers
    .filter(({ answered }) => answered)
    .flatMap((answer) => {
      const trails = files
        .map((file): Trail => ({ answer, file, now: answerIn(file, answer.question), since: 'uncommitted' }))
        .filter(({ now }) => now !== '');
      // An answer about fields may be spread over several layers. Any other comes from the highest layer that has one.
      return answer.fields ? trails : trails.slice(-1);
    });
}

/** Moves the trails back through `revisions`, and returns those that have not ended. */
function follow(
  file: EntityFile,
  trails: Trail[],
  revisions: readonly Revision[],
  blobs: ReadonlyMap<string, Uint8Array>,
): Trail[] {
  let open = trails;
  for (const { commit, blob } of revisions) {
    const bytes = blobs.get(blob);
    if (open.length === 0) break;
    // A partial clone lacks old files, and so ends the history as a shallow one does.
    if (bytes === undefined) return cutOff(open);
    const then = revisionOf(file, bytes);
    // A commit that broke the file's syntax changed no answer.
    if (!then) continue;
    if (then !== file) open = open.filter(({ answer, now }) => answerIn(then, answer.question) === now);
    for (const trail of open) trail.since = commit;
  }
  return open;
}

function cutOff(trails: readonly Trail[]): [] {
  for (const trail of trails) if (trail.since !== 'uncommitted') trail.since = { ...trail.since, isCutOff: true };
  return [];
}

function revisionOf(file: EntityFile, bytes: Uint8Array): EntityFile | undefined {
  return unlessUnreadable([], () => {
    const { source } = decode(file.file, bytes);
    const yaml = isYamlFile(file.file) ? source.text : FRONT_MATTER.exec(source.text)?.[1];
    if (yaml === file.document.source.text) return file;
    const { entity } = readContent(file, source, []);
    return entity?.unreadable ? undefined : entity;
  });
}

/** A file's answer to a question, as text that can be compared. It is empty when the file has no answer. */
function answerIn(file: EntityFile, { type, property }: Question): string {
  const spec = file.document.data as DatasetSpec;
  const values = {
    description: () => [spec.description?.trim() ?? ''],
    domain: () => [spec.domain ?? ''],
    owner: () => spec.owners?.map((owner) => (typeof owner === 'string' ? owner : owner.id)),
    term: () => spec.terms,
    tag: () => spec.tags,
    property: () => property && valuesOf(spec, property),
    fieldProperty: () =>
      property &&
      [...stackFields([file as EntityFile<'dataset'>]).values()].flatMap(({ path, entries }) =>
        entries.flatMap((entry) => valuesOf(entry.spec, property).map((value) => `${path}\0${value}`)),
      ),
  }[type]();
  return [...new Set(values)].sort().join('\0');
}

function later(a: AnswerDate, b: AnswerDate): AnswerDate {
  if (a === 'uncommitted' || b === 'uncommitted') return 'uncommitted';
  return a.date > b.date ? a : b;
}

/** An answer's date for display, such as "2024-05-01" or "not committed yet". Empty when the date is not known. */
export function dateInWords(date: AnswerDate | undefined): string {
  if (date === undefined) return '';
  return date === 'uncommitted' ? 'not committed yet' : `${date.isCutOff ? 'by ' : ''}${date.date}`;
}
