import { parseFieldPath } from '../../core/model/field-path.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { withField } from '../../core/model/reference.ts';
import { count, listOf, quote, wordsOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { handWrittenFileOf } from '../../core/resolve/hand-written-file.ts';
import { type DatasetField, fieldsByUpstream } from '../../core/resolve/lineage.ts';
import { Namesakes } from '../../core/resolve/personal.ts';
import { isPersonalMarker, type PersonalKind, personalKindOfName } from '../../lib/privacy/names.ts';
import { possiblyPersonal } from '../../lib/privacy/untraced.ts';
import { type Check, locateResolved } from './check.ts';

const untraced: Rule = {
  id: 'privacy/untraced',
  summary: 'An untraced field could be made from personal data, and does not say whether it is personal.',
  severity: 'warning',
};
const unmarked: Rule = {
  id: 'privacy/unmarked',
  summary: 'An imported column is named like personal data, and does not say whether it is personal.',
  severity: 'warning',
};

const MOST_NAMED = 4;
/** The importers that bring a table's columns. A crawl screens its own fields. */
const TABLE_TOOLS = ['dbt', 'warehouse'];
/** A column such as `has_phone` or `num_emails` tells of personal data without holding any. */
const FLAG_OR_COUNT = new Set(['is', 'has', 'num', 'count', 'total']);

/** Fields that may hold personal data, where nobody has said whether they do. */
export const unmarkedCheck: Check = {
  rules: [untraced, unmarked],
  *run(catalog) {
    yield* untracedFindings(catalog);
    yield* unmarkedFindings(catalog);
  },
};

function* untracedFindings(catalog: Catalog): Generator<Finding> {
  for (const dataset of catalog.all('dataset')) {
    const { fields = [], sources = [] } = possiblyPersonal(dataset, catalog) ?? {};
    const names = fields.filter((field) => !isMarkedInDbt(field)).map(({ name }) => name);
    const [first] = names;
    if (first === undefined) continue;
    yield {
      rule: untraced,
      location: locateResolved(catalog, dataset, first),
      tier: dataset.tier,
      problem: `The dataset ${quote(dataset.id)} reads the personal ${listOf(sources, 'and', MOST_NAMED)}, and has ${count(names.length, 'field')} whose lineage is not known: ${listOf(names, 'and', MOST_NAMED)}.`,
      fix: `Give ${names.length > 1 ? 'each' : 'it'} "personal: true" or "personal: false" ${placesToMark(dataset, catalog)}.`,
    };
  }
}

function* unmarkedFindings(catalog: Catalog): Generator<Finding> {
  const datasets = catalog.all('dataset');
  const suspects = new Map<Field, DatasetField & { kind: PersonalKind }>();
  const cleared: DatasetField[] = [];
  // A large project repeats a few thousand names, and each is matched against many patterns.
  const kinds = new Map<string, PersonalKind | undefined>();
  for (const dataset of datasets) {
    const stated = catalog.directory.fieldsOf(catalog.layersOf(dataset));
    const isImported = TABLE_TOOLS.includes(dataset.origin?.tool ?? '');
    for (const field of dataset.fields.filter(({ personal }) => !personal)) {
      if (stated.get(field.name)?.spec.personal === false || isMarkedInDbt(field)) cleared.push({ dataset, field });
      else if (isImported && field.type !== 'boolean') {
        if (!kinds.has(field.name)) kinds.set(field.name, kindOfColumn(field.name));
        const kind = kinds.get(field.name);
        if (kind) suspects.set(field, { dataset, field, kind });
      }
    }
  }
  if (suspects.size === 0) return;

  // A mark is inherited, so it is asked for once, where the data starts. A copy of a cleared column needs none.
  const madeFrom = fieldsByUpstream(datasets);
  const namesakes = new Namesakes(datasets);
  const linkedTo = ({ dataset, field }: DatasetField): DatasetField[] =>
    madeFrom.get(withField(dataset.id, field.name)) ?? [];
  const covered = reachedFrom([...suspects.values()], (from) => [
    ...linkedTo(from),
    ...namesakes.of(from.dataset, from.field.name),
    ...from.dataset.fields.filter(({ parent }) => parent === from.field.name).map((field) => ({ ...from, field })),
  ]).union(
    reachedFrom(cleared, (from) =>
      linkedTo(from).filter(({ field }) => !field.computed && field.upstream.length === 1),
    ),
  );

  for (const { dataset, field, kind } of suspects.values()) {
    if (covered.has(field)) continue;
    yield {
      rule: unmarked,
      location: locateResolved(catalog, dataset, field.name),
      tier: dataset.tier,
      problem: `The column ${quote(field.name)} of ${quote(dataset.id)} is named as if it held ${kind}, and is not marked.`,
      fix: `Give it "personal: true" or "personal: false" ${placesToMark(dataset, catalog)}. Its copies downstream follow.`,
    };
  }
}

function kindOfColumn(path: string): PersonalKind | undefined {
  return FLAG_OR_COUNT.has(wordsOf(path)[0] ?? '') ? undefined : personalKindOfName(parseFieldPath(path) ?? []);
}

/** The fields that are one or more steps away from `starts`. */
function reachedFrom(starts: readonly DatasetField[], step: (from: DatasetField) => DatasetField[]): Set<Field> {
  const reached = new Set<Field>();
  const pending = [...starts];
  for (const from of pending) {
    for (const next of step(from)) {
      if (!reached.has(next.field)) pending.push(next);
      reached.add(next.field);
    }
  }
  return reached;
}

/** dbt's `pii: false` stops no inherited flag and so is not imported as one, but it does show that someone has looked. */
function isMarkedInDbt({ customProperties = {} }: Field): boolean {
  return Object.keys(customProperties).some(isPersonalMarker);
}

function placesToMark(dataset: Dataset, catalog: Catalog): string {
  const inDbt = dataset.origin?.tool === 'dbt' ? ', or "pii" in its dbt "meta"' : '';
  return `in ${handWrittenFileOf(catalog, dataset)}${inDbt}`;
}
