import { realpathSync } from 'node:fs';
import type { FieldSpec } from '../../core/format/field.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { foldId, idProblem } from '../../core/model/ids.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { flattenSchema } from '../../lib/json-schema/flatten.ts';
import { type DeclaredLayer, declaredLayer, earlierDatasets } from '../declared-datasets.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportContext, ImportResult } from '../importer.ts';
import { type ImportSource, runImport } from '../run-import.ts';
import { bundle, Registry } from './bundle.ts';
import { candidateIds, originOf } from './identity.ts';
import { looksLikeSchema } from './keywords.ts';
import { findSchemaFiles, type SourceFile } from './source-file.ts';

const TOOL = 'json-schema';

interface Declared {
  readonly file: SourceFile;
  readonly schema: JsonSchema;
  readonly description: string | undefined;
  readonly fields: FieldSpec[];
}

export interface JsonSchemaFlags {
  /** The id to give the one dataset that is read. */
  readonly dataset?: string;
}

export async function* importJsonSchemas(
  paths: readonly string[],
  flags: JsonSchemaFlags,
  context: ImportContext,
): AsyncGenerator<ImportResult> {
  const source = readJsonSchemas(paths, flags);
  yield runImport(context.openCatalog(), source);
}

export function readJsonSchemas(paths: readonly string[], { dataset }: JsonSchemaFlags = {}): ImportSource {
  const problem = dataset === undefined ? undefined : idProblem(dataset);
  if (problem) throw new UsageError(`--dataset cannot be ${quote(dataset ?? '')}: ${problem}.`);

  const registry = new Registry();
  const [files, skipped]: [SourceFile[], string[]] = [[], []];
  for (const [path, isNamed] of findSchemaFiles(paths)) {
    const file = registry.open(path);
    if (looksLikeSchema(file.data)) files.push(file);
    else if (isNamed)
      throw file.errorAt([], 'This is not a JSON Schema.', 'If it holds records, use "fieldbook crawl".');
    else skipped.push(file.name);
  }
  if (files.length === 0) throw new InputError(`There is no JSON Schema in ${listOf(paths, 'or', 3)}.`);
  if (dataset !== undefined && files.length > 1) {
    throw new UsageError(`--dataset is for one schema, and there are ${files.length}. Name one file, or leave it out.`);
  }

  const declared = files.map((file) => declare(file, registry));
  const notes = files.flatMap(({ note }) => note ?? []);
  if (skipped.length > 0)
    notes.push(`Skipped ${count(skipped.length, 'file')} with no JSON Schema: ${listOf(skipped, 'and', 3)}.`);
  const fields = declared.reduce((sum, one) => sum + one.fields.length, 0);
  const summary = `Read ${count(files.length, 'schema')} with ${count(fields, 'field')}.`;
  return { folder: TOOL, propose: (ids, layer) => ({ ...propose(declared, dataset, ids, layer), summary, notes }) };
}

function declare(file: SourceFile, registry: Registry): Declared {
  const schema = bundle(file, registry);
  try {
    const description = schema.description?.trim() || schema.title?.trim() || undefined;
    return { file, schema, description, fields: flattenSchema(schema) };
  } catch (error) {
    throw error instanceof InputError ? file.errorAt([], error.message, 'Nothing was imported.') : error;
  }
}

function propose(
  declared: readonly Declared[],
  dataset: string | undefined,
  ids: IdAllocator,
  layer: string,
): DeclaredLayer {
  const { root } = ids.others.stored;
  const other = dataset === undefined ? undefined : declarationOf(ids.others, dataset);
  if (other)
    throw new InputError(`${other.schemaFile} already declares this dataset. Remove its source, or choose another id.`);

  const realRoot = realpathSync(root);
  const candidates = candidateIds(declared.map(({ file }) => file.path));
  const requests = declared.map((one, index) => {
    const origin = { tool: TOOL, ...originOf(one.file.path, realRoot) };
    return { ...one, origin, originId: origin.id, urn: '', isShared: true, candidates: candidates[index] ?? [] };
  });
  const replaced = new Set<string | undefined>(requests.map(({ originId }) => originId));
  const kept = earlierDatasets(ids).filter(
    ({ id, document }) => !replaced.has(document.data.origin?.id) && foldId(id) !== foldId(dataset ?? ''),
  );
  for (const { id } of kept) ids.reserve('dataset', id);

  const read = Array.from(ids.allocate('dataset', requests), ([{ schema, description, origin, fields }, id]) => ({
    id: dataset ?? id,
    schema,
    spec: { description, origin, fields: unlessEmpty(fields) },
  }));
  return declaredLayer(ids.others.stored, layer, read, kept);
}
