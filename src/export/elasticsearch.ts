import { readFileSync } from 'node:fs';
import type { FieldType } from '../core/format/field.ts';
import { parseFieldPath } from '../core/model/field-path.ts';
import { listOf, quote, shortHash } from '../core/model/text.ts';
import type { Dataset, Field } from '../core/resolve/entity.ts';
import { readableTypes } from '../core/resolve/views/value-type.ts';
import { type ViewColumn, wrappedItemsOf } from '../core/resolve/views/view.ts';
import { packagePath } from '../core/store/package.ts';
import { buildKey, claimsOf } from './build-keys.ts';
import { isKey, routeTo } from './route.ts';
import { selectExposed } from './select.ts';
import type { ExportTarget, Exposed } from './target.ts';

const EPOCH_MILLISECONDS = { seconds: 1000, milliseconds: 1, microseconds: 0.001 };

const PROSE_NAME = /(message|msg|description|comment|title|text|body|summary|query)$/i;
const MAPPABLE_KEY = /^[^._\s][^.]*$/;
/** The mapping for a value of unknown shape, which is stored but not indexed. */
const UNINDEXED = { type: 'object', enabled: false };

/** For each dataset, the bodies of the official client's `ingest.putPipeline` and `indices.putIndexTemplate`. */
export const elasticsearch: ExportTarget<Exposed> = {
  select: (catalog, references, note) => selectExposed(catalog, references, false, note),
  render(datasets, _catalog, note) {
    for (const { dataset, view } of datasets) {
      const calculated = view.columns.filter(({ expression }) => expression).map(({ name }) => name);
      if (calculated.length > 0)
        note(`${quote(dataset.id)}: calculated fields are SQL, and are left out: ${listOf(calculated)}.`);
      const wrapped = view.columns.filter((column) => !column.expression && !isReadable(column, dataset));
      if (wrapped.length > 0)
        note(
          `${quote(dataset.id)}: the pipeline cannot read through their wrappers, so these are left out: ${listOf(wrapped.map(({ name }) => name))}.`,
        );
    }
    return JSON.stringify({ pipelines: datasets.map(pipelineOf), indexTemplates: datasets.map(templateOf) }, null, 2);
  },
};

/** A name with only the allowed characters. If that changed it, a hash keeps it unique. */
function restricted(name: string, allowed: string): string {
  return allowed === name ? name : `${allowed.slice(0, 200)}_${shortHash(name)}`;
}

// Hyphens are replaced too, so that the pattern `name-*` cannot match another dataset's indices.
function indexName({ id }: Dataset): string {
  return restricted(
    id,
    id
      .toLowerCase()
      .replace(/[^a-z0-9_.]+/g, '_')
      .replace(/^[_.]/, 'x$&'),
  );
}

// A dot would make an object, and a leading underscore is for metadata.
function fieldName({ name }: ViewColumn): string {
  return restricted(name, name.replaceAll('.', '_').replace(/^_/, 'x_'));
}

function indexed({ dataset, view }: Exposed): ViewColumn[] {
  return view.columns.filter((column) => !column.expression && isReadable(column, dataset));
}

function isReadable({ sources }: ViewColumn, dataset: Dataset): boolean {
  const needsBuild = dataset.buildField !== undefined && claimsOf(sources).length > 0;
  return (
    sources.every((source) => canFollow(source.name, dataset) && !wrappedItemsOf(source, dataset)) &&
    (!needsBuild || canFollow(dataset.buildField ?? '', dataset))
  );
}

/** The script follows keys, items and JSON inside text. It cannot choose between wrappers, or search a list. */
function canFollow(path: string, dataset: Dataset): boolean {
  return routeTo(path, dataset).every((move) => isKey(move) || move === 'items' || move === 'parse');
}

function pipelineOf(exposed: Exposed): object {
  const { dataset } = exposed;
  // The script is always the same, and the catalog's text reaches it only as parameters.
  const source = readFileSync(packagePath('templates', 'friendly-fields.painless'), 'utf8');
  const pathOf = (path: string): (string | boolean)[] =>
    routeTo(path, dataset).map((move) => (isKey(move) ? move.key : move === 'items'));
  const sourceOf = (field: Field): object => ({
    path: pathOf(field.name),
    ...(field.name.includes('[]') && { itemType: readableTypes(field)[0] ?? 'string' }),
    ...(field.epoch && { milliseconds: EPOCH_MILLISECONDS[field.epoch] }),
  });
  const columns = indexed(exposed).map((column) => ({
    name: fieldName(column),
    type: column.type,
    sources: column.sources.map(sourceOf),
    claims: claimsOf(column.sources).map(({ source: field, from, to }) => ({
      ...sourceOf(field),
      from: from && buildKey(from),
      to: to && buildKey(to),
    })),
  }));
  const params = { columns, build: dataset.buildField && pathOf(dataset.buildField) };
  return {
    id: indexName(dataset),
    description: `Keeps only the friendly fields of ${dataset.name}.`,
    processors: [{ script: { lang: 'painless', source, params } }],
  };
}

function templateOf(exposed: Exposed): object {
  const { dataset } = exposed;
  const name = indexName(dataset);
  const properties = indexed(exposed).map((column) => {
    const [source] = column.sources as [Field];
    const isPlucked = source.name.includes('[]');
    return [fieldName(column), mappingOf(source, isPlucked ? readableTypes(source)[0] : column.type, dataset)];
  });
  return {
    name,
    index_patterns: [name, `${name}-*`],
    // This outranks the built-in templates for logs-* and metrics-*, which would store the raw record.
    priority: 500,
    template: {
      // Unlike a default pipeline, a final one cannot be skipped by a request.
      settings: { index: { final_pipeline: name } },
      mappings: { dynamic: false, properties: Object.fromEntries(properties) },
    },
  };
}

/** The mapping of a field that is read as `type`. */
function mappingOf(field: Field, type: FieldType | undefined, dataset: Dataset): object {
  switch (type) {
    case 'string':
      return isProse(field) ? { type: 'text' } : { type: 'keyword', ignore_above: 1024 };
    case 'integer':
    case 'number':
      return { type: type === 'integer' ? 'long' : 'double', ignore_malformed: true };
    case 'boolean':
      return { type, ignore_malformed: true };
    case 'timestamp':
    case 'date':
      return { type: 'date', ignore_malformed: true };
    case 'map':
      return { type: 'flattened' };
    case 'object':
      return { type, properties: propertiesOf(field, dataset) };
    case 'array':
      return arrayMapping(field, dataset);
    default:
      return UNINDEXED;
  }
}

// Any field may hold a list, so an array is mapped as its items are.
function arrayMapping(array: Field, dataset: Dataset): object {
  const children = childrenOf(array, dataset);
  const item = children.find(({ name }) => name === `${array.name}[]`);
  const itemType = item && readableTypes(item)[0];
  if (item && itemType !== 'object') return mappingOf(item, itemType, dataset);
  return children.length > 0 ? { type: 'nested', properties: propertiesOf(item ?? array, dataset) } : UNINDEXED;
}

function propertiesOf(holder: Field, dataset: Dataset): object {
  const entries = childrenOf(holder, dataset).flatMap((child) => {
    const step = parseFieldPath(child.name)?.at(-1);
    const isMappable = typeof step === 'object' && MAPPABLE_KEY.test(step.key);
    return isMappable ? [[step.key, mappingOf(child, readableTypes(child)[0], dataset)]] : [];
  });
  return Object.fromEntries(entries);
}

function childrenOf({ name }: Field, { fields }: Dataset): Field[] {
  return fields.filter(({ parent }) => parent === name);
}

function isProse({ name, friendly = '', profile }: Field): boolean {
  const values = profile?.values ?? [];
  const wordy = values.filter((value) => value.split(' ').length > 4);
  const { pattern, minLength = 0, maxLength = 0 } = profile?.shape ?? {};
  // Five words take about 30 characters.
  const looksWordy = profile?.withheld !== 'personal' && pattern === 'text' && (minLength + maxLength) / 2 > 30;
  return wordy.length > values.length / 2 || looksWordy || PROSE_NAME.test(name) || PROSE_NAME.test(friendly);
}
