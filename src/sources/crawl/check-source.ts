import { InputError } from '../../core/model/errors.ts';
import { formatFieldPath, parseFieldPath, type Step } from '../../core/model/field-path.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText, count, formatNumber, quote } from '../../core/model/text.ts';
import { trait } from '../../lib/privacy/screen.ts';
import type { SourcePlan } from './plan.ts';
import { isHiddenKey, isIdKey } from './profile/keys.ts';
import { countOf, type ProfileNode, totalOf } from './profile/node.ts';
import { buildsOf } from './profile/ranges.ts';
import { readSample } from './profile/sample.ts';
import { tooManyDatasets, UNSPLIT } from './record-router.ts';
import type { ScannedSource } from './scan-sources.ts';
import { listFields } from './summarise-field.ts';
import type { Incident, SourceTally } from './tally.ts';
import { keptNote } from './wrapped-fields.ts';

type Note = (text: string) => void;

const DEFAULT_MAX_REJECTED = 10;
// A broken record this many times the average size probably contains other records, which count as broken too.
const OVERSIZE_FACTOR = 20;
// Where Segment, Kinesis, CloudWatch, Elasticsearch and paged APIs put their records.
const BATCH_PATH = /^(batch|[Rr]ecords|logEvents|hits\.hits|results|Items)$/;
const ENVELOPE_DEPTH = 3;

/** Tells `note` what was rejected or assumed, and throws if the source is too broken to be trusted. */
export function checkSource({ plan, tally }: ScannedSource, note: Note): void {
  const records = [...tally.datasets.values()].reduce((sum, root) => sum + totalOf(root), 0);
  noteIncidents(tally, note);
  refuseIfBroken(plan, tally, records);
  for (const root of tally.datasets.values()) noteMostlyNumericColumns(root, note);
  noteKeptWrappers(tally, note);
  if (plan.records === undefined) for (const [name, root] of tally.datasets) noteEnvelope(name, root, note);
  noteUnusedSettings(plan, [...tally.datasets.values()], note);

  const { splitBy, subjectField } = plan.settings;
  if (subjectField !== undefined && !tally.datasets.values().some((root) => root.subjectField)) {
    throw new InputError(
      `No record has an id in the subject field ${quote(subjectField)}, so nothing was written. Run with --dry-run --json and no subject field to see the fields, and name one that holds text or a number.`,
    );
  }
  if (splitBy === undefined) return;
  if (tally.datasets.size > LIMITS.datasetsPerSplit) throw tooManyDatasets(plan);
  if (tally.unsplit === records) {
    throw new InputError(
      `No record has a name in ${quote(splitBy)} to split by. Run with --dry-run --json and no split to see the fields.`,
    );
  }
  if (tally.unsplit > 0)
    note(
      `${count(tally.unsplit, 'record')} had no usable name in ${quote(splitBy)}, and went to the dataset ${UNSPLIT}. A name is not used if it is empty, is very long, or looks like personal data.`,
    );
}

/** Names each field that holds JSON as text. `roots` have their maps folded, so that no path has a key that is data. */
export function noteJsonInText(roots: readonly ProfileNode[], note: Note): void {
  const fields = roots
    .flatMap((root) => [...listFields(root)])
    .filter(({ node }) => {
      const values = node.sample ? readSample(node.sample).values : [];
      return values.filter((value) => trait(value, 'isJson')).length > values.length / 4;
    });
  for (const path of new Set(fields.map((field) => field.path)))
    note(`${quote(path)} holds JSON as text, which is never stored. Pass --expand ${path} to read the fields in it.`);
}

function noteIncidents({ rejected, notUtf8, totalRows, nullRecords }: SourceTally, note: Note): void {
  const noteAt = ({ file, line }: Incident, text: string): void => note(`${file}:${line}  ${text}`);
  for (const incident of rejected.first) noteAt(incident, `Rejected. ${incident.reason}`);
  if (rejected.count > rejected.first.length)
    note(`${formatNumber(rejected.count - rejected.first.length)} more were rejected.`);
  for (const incident of notUtf8.first.slice(0, 1)) {
    noteAt(
      incident,
      `${incident.reason} ${count(notUtf8.count, 'record was', 'records were')} read as Windows-1252; set --encoding if that is wrong.`,
    );
  }
  for (const incident of nullRecords.first.slice(0, 1))
    noteAt(incident, `${incident.reason} ${count(nullRecords.count, 'null record was', 'null records were')} skipped.`);
  for (const incident of totalRows.first.slice(0, 1))
    noteAt(incident, `${incident.reason} It was read as a record; delete it if it is not one.`);
}

function refuseIfBroken({ settings }: SourcePlan, { rejected, bytes }: SourceTally, records: number): void {
  const label = [settings.path].flat().length > 1 ? 'The input' : String(settings.path).replace(/^-$/, 'stdin');
  if (records === 0) {
    const where = settings.records && settings.records !== '.' ? ` under ${quote(settings.records)}` : '';
    throw new InputError(`${label} has no records${where} that can be read, so nothing was written.`);
  }
  const recordsWorth = Math.round(bytes.rejected / (bytes.sound / records));
  const hidesRecords = recordsWorth > rejected.count * OVERSIZE_FACTOR;
  const broken = hidesRecords ? recordsWorth : rejected.count;
  // By default one broken record is allowed in a file of any size, as a log still being written ends in half a line.
  const isTolerated = settings.maxRejected === undefined && broken === 1;
  const limit = settings.maxRejected ?? DEFAULT_MAX_REJECTED;
  if (isTolerated || 100 * broken <= limit * (records + broken)) return;
  const extent = hidesRecords
    ? `a broken record that hides ${Math.floor((100 * broken) / (records + broken))}% of it, as when a quote is not closed`
    : `${formatNumber(broken)} broken of ${count(records + broken, 'record')}`;
  throw new InputError(
    `${label} has ${extent}. That is over ${limit}%, so nothing was written. Mend it, or raise --max-rejected.`,
  );
}

function noteKeptWrappers({ keptWrappers }: SourceTally, note: Note): void {
  for (const text of keptWrappers.map(([dataset, kind]) => keptNote(dataset, kind)).sort(compareText)) note(text);
}

/**
 * Names the list that probably holds the real records: the longest list of objects in a dataset of one record, or one
 * that every record has under a name that batches use.
 */
function noteEnvelope(dataset: string, root: ProfileNode, note: Note): void {
  const records = totalOf(root);
  const [list] = [...listsOfObjects(root, [])]
    .filter(
      ({ path, lists, objects }) =>
        objects > records && (records === 1 || (lists === records && BATCH_PATH.test(path))),
    )
    .sort((a, b) => b.objects - a.objects || compareText(a.path, b.path));
  if (!list) return;
  note(
    `${quote(dataset)} has ${count(records, 'record')}, with ${count(list.objects, 'object')} under ${quote(list.path)}. If those are the records, pass --records ${list.path}. If not, --records . ends this note.`,
  );
}

function* listsOfObjects(
  node: ProfileNode,
  steps: readonly Step[],
): Generator<{ path: string; lists: number; objects: number }> {
  for (const [key, child] of node.keys ?? []) {
    // The path goes into a command line, and must not be data.
    if (!/^[A-Za-z_][\w-]*$/.test(key) || isIdKey(key) || isHiddenKey(key)) continue;
    const below = [...steps, { key }];
    const objects = child.items ? countOf(child.items, 'object') : 0;
    if (objects > 0 && !child.wrappers) yield { path: formatFieldPath(below), lists: countOf(child, 'array'), objects };
    if (below.length < ENVELOPE_DEPTH) yield* listsOfObjects(child, below);
  }
}

function noteUnusedSettings({ settings }: SourcePlan, roots: readonly ProfileNode[], note: Note): void {
  const { buildField, expand = [], mapFields = [], objectFields = [] } = settings;
  if (buildField !== undefined && !roots.some((root) => buildsOf(root)))
    note(`No record has a version in ${quote(buildField)}. Check the path.`);
  for (const path of [...expand, ...mapFields, ...objectFields]) {
    if (!roots.some((root) => hasPath(root, parseFieldPath(path) ?? [])))
      note(`No record has the field ${quote(path)}. Check the path.`);
  }
}

function hasPath(node: ProfileNode, [step, ...rest]: readonly Step[]): boolean {
  if (step === undefined) return true;
  const keyed = typeof step === 'object' ? [node.keys?.get(step.key)] : [...(node.keys?.values() ?? [])];
  return (step === 'items' ? [node.items] : [node.values, ...keyed]).some((child) => child && hasPath(child, rest));
}

/**
 * Notes each CSV column that is mostly numbers but is read as text, as when it has a row of units or a typo. A column
 * of codes with leading zeros really is text, and gets no note.
 */
function noteMostlyNumericColumns(root: ProfileNode, note: Note): void {
  for (const [name, column] of root.keys ?? []) {
    const texts = countOf(column, 'string') - column.markers;
    if (!column.isColumn || texts === 0 || texts > countOf(column, 'integer') + countOf(column, 'number')) continue;
    if (column.sample?.values.values().some((value) => trait(value, 'isCode'))) continue;
    note(`The column ${quote(name)} is mostly numbers, and is read as text because of ${count(texts, 'other cell')}.`);
  }
}
