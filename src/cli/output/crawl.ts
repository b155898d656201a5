import { count, listOf, printable } from '../../core/model/text.ts';
import type { CrawledDataset, CrawlResult } from '../../sources/crawl/crawl.ts';
import { type FieldValue, sortValues } from '../../sources/crawl/summarise-field.ts';

const MOST_NAMED = 8;

export function crawlJson({ rejected, datasets }: CrawlResult): object {
  return { rejected, datasets: datasets.map(datasetJson) };
}

function datasetJson({ id, isNew, records, samples, subjectField, spec, fields, changes }: CrawledDataset): object {
  const latest = new Map(fields.map((field) => [field.name, field]));
  const fieldsJson = spec.fields?.map(({ name, type, builds, suspectedPersonal, noLongerSeen }) => {
    const {
      count = 0,
      nulls = 0,
      absent,
      types,
      distinct,
      min,
      max,
      rounded,
      withheld,
      shape,
    } = latest.get(name) ?? {};
    const values = sortValues(latest.get(name)?.values ?? []);
    const end = (text: string | undefined): unknown => text && jsonValue({ text, quoted: false });
    return {
      name,
      type,
      count,
      nulls,
      absent,
      types,
      distinct,
      min: end(min),
      max: end(max),
      rounded,
      values: values.map(jsonValue),
      valueCounts: values.length > 0 ? values.map((value) => value.count) : undefined,
      withheld,
      shape,
      minBuild: builds?.min ?? null,
      maxBuild: builds?.max ?? null,
      suspectedPersonal,
      noLongerSeen,
    };
  });
  return {
    id,
    new: isNew,
    records,
    samples,
    subjectField,
    minBuild: spec.builds?.min ?? null,
    maxBuild: spec.builds?.max ?? null,
    fields: fieldsJson,
    changes,
  };
}

/** An integer that a double cannot hold stays text, as most readers of JSON would round it. */
function jsonValue({ text, quoted }: Omit<FieldValue, 'count'>): unknown {
  if (quoted) return text;
  if (text === 'true' || text === 'false') return text === 'true';
  const number = Number(text);
  return Number.isFinite(number) && (Number.isSafeInteger(number) || !/^-?\d+$/.test(text)) ? number : text;
}

export function crawlText({ rejected, datasets }: CrawlResult): string {
  const records = datasets.reduce((sum, dataset) => sum + dataset.records, 0);
  const total = `Read ${count(records, 'record')} in ${count(datasets.length, 'dataset')}, and rejected ${rejected || 'none'}.`;
  return [...datasets.flatMap(datasetLines), ...noSubjectLine(datasets), total].map(printable).join('\n');
}

function noSubjectLine(datasets: readonly CrawledDataset[]): string[] {
  const ids = datasets.flatMap(({ id, samples, subjectField }) => (samples === 'shared' && !subjectField ? id : []));
  if (ids.length === 0) return [];
  return [
    `No subject was found in ${listOf(ids, 'and', MOST_NAMED)}, so values that recur were stored. If the records come from a few people, those may be their own: name the field that says whose record it is with --subject-field or subjectField.`,
  ];
}

function datasetLines({ id, isNew, records, subjectField, subjectRecords, spec, changes }: CrawledDataset): string[] {
  const { fields = [], builds } = spec;
  const advice = subjectRecords < records / 4 ? '; --subject-field can name a field that more have' : '';
  const inSome = subjectRecords < records ? ` (in ${count(subjectRecords, 'record')}${advice})` : '';
  const figures = [
    count(records, 'record'),
    count(fields.length, 'field'),
    builds && `builds ${builds.min} to ${builds.max}`,
    subjectField && `subjects told apart by ${subjectField}${inSome}`,
  ];
  const added = new Set(changes.newFields);
  const details = {
    'new fields': isNew ? [] : changes.newFields,
    'no longer seen': changes.noLongerSeen,
    'changed types': changes.changedTypes.map(({ field, from, to }) => `${field} (${from} → ${to})`),
    'likely renames': changes.renames.map(({ from, to, build }) => `${from} → ${to} (build ${build})`),
    'suspected personal data': fields
      .filter(({ name, suspectedPersonal }) => suspectedPersonal && added.has(name))
      .map(({ name }) => name),
  };
  return [
    `${id}${isNew ? ' (new)' : ''}: ${figures.filter(Boolean).join(', ')}`,
    ...Object.entries(details).flatMap(([label, items]) =>
      items.length > 0 ? `  ${label}: ${listOf(items, 'and', MOST_NAMED)}` : [],
    ),
  ];
}
