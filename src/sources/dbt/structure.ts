import type { DatasetSpec, Origin } from '../../core/format/assets.ts';
import type { FieldSpec } from '../../core/format/field.ts';
import { parseReference } from '../../core/model/reference.ts';
import { compareText, listOf } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { onlyPointsAtTable } from '../../core/resolve/layers.ts';
import type { Traced } from '../../lib/sql/lineage.ts';
import { SqlTable, UnlistedTable } from '../../lib/sql/tables.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { DbtNode } from './artifacts.ts';
import { type Code, codeOf, type Definition, definitionsIn, hasSql } from './code.ts';
import { fieldsOf } from './columns.ts';
import { type Identity, isStub } from './identity.ts';
import type { ExpressionTrace, ModelTracer } from './lineage.ts';
import { tidy } from './meta.ts';
import type { DbtProject } from './read-project.ts';
import { parentsOf } from './references.ts';
import { isSameSet, snapshotColumns, whichColumns } from './which-columns.ts';

/** A dataset's columns, lineage and code. */
export interface Structure extends Pick<DatasetSpec, 'description' | 'upstream' | 'dependsOn' | 'untraced'> {
  readonly origin: Pick<Origin, 'digest' | 'columnsFrom' | 'staleColumns' | 'missingColumns' | 'comments'>;
  readonly fields: FieldSpec[];
  readonly code: Code;
}

export interface StructureContext {
  readonly project: DbtProject;
  readonly identities: ReadonlyMap<string, Identity>;
  readonly ids: IdAllocator;
  /** What the last import wrote, by id. */
  readonly earlier: ReadonlyMap<string, DatasetSpec>;
  readonly notes: string[];
  tagIds(names: readonly string[]): string[] | undefined;
}

/**
 * Works out the structure of each node, which must be asked for after its parents. `dbt parse` writes neither compiled
 * SQL nor catalog.json, so what the last import knew is used for as long as the node and its inputs are the same.
 */
export class Structures {
  readonly #context: StructureContext;
  readonly #definitionOf: (node: DbtNode) => Definition;
  readonly #tracer: ModelTracer | undefined;
  readonly #tables = new Map<Identity | undefined, SqlTable>();
  /** The nodes that have gained or lost a column since the last import. */
  readonly #reshaped = new Set<Identity>();
  /** The fields of those stubs whose project is not in the catalog, by id. */
  readonly #unlisted = new Map<string, FieldSpec[]>();

  constructor(context: StructureContext, Tracer: typeof ModelTracer | undefined) {
    this.#context = context;
    this.#definitionOf = definitionsIn(context.project);
    this.#tracer = Tracer && new Tracer(context.project, context.identities, this.#tables);
  }

  of(identity: Identity): Structure {
    const { project, identities, notes, tagIds } = this.#context;
    const { id, node } = identity;
    if (isStub(node)) return this.#ofStub(identity);
    const earlier = this.#context.earlier.get(id);
    const parents = parentsOf(node, identities);
    const { digest, asksWarehouse } = this.#definitionOf(node);
    const code = codeOf(node, project, notes);
    const isSameCode = earlier !== undefined && hasSameCode(earlier, digest, code);
    const hasSameInputs = earlier !== undefined && this.#hasSameInputs(earlier, parents);
    if (
      !node.compiled_code &&
      isSameCode &&
      parents.every((parent) => earlier.upstream?.includes(parent.id)) &&
      (hasSameInputs || !asksWarehouse)
    )
      Object.assign(code, { compiledSql: earlier.compiledSql, macros: earlier.macros });

    const traced = hasSql(node) ? this.#trace(identity, node.compiled_code || code.compiledSql) : undefined;
    const { from, columns, comment } = whichColumns(node, project, { traced, earlier, isSameCode, hasSameInputs });
    const { fields, stale, commented } = fieldsOf(node, columns, project.platform, tagIds);
    const paths = fields.map(({ name }) => name);
    const isComplete = from === 'warehouse' || from === 'code';
    const shared = node.resource_type === 'source' && !isComplete ? this.#tableElsewhere(id) : undefined;
    this.#tables.set(identity, shared?.isComplete ? shared : new SqlTable(id, paths, isComplete));
    if (!isSameSet(paths, earlier?.fields?.map(({ name }) => name) ?? [])) this.#reshaped.add(identity);

    const lineage = node.raw_code || node.compiled_code ? addLineage(node, fields, traced) : {};
    if (!traced && !node.compiled_code && earlier && lineage.untraced) this.#keepLineage(fields, earlier, parents);
    // SQL may also name a table outright, which dbt's graph does not show.
    const read = [...fields.flatMap(({ upstream = [] }) => upstream), ...(lineage.dependsOn ?? [])];
    const upstream = new Set([...parents.map((parent) => parent.id), ...read.map((one) => parseReference(one).name)]);
    for (const { name, field = '' } of this.#unlisted.size > 0 ? read.map(parseReference) : []) {
      const listed = this.#unlisted.get(name);
      if (listed && !listed.some((one) => one.name === field)) listed.push({ name: field });
    }
    const isCommented = !tidy(node.description) && !!tidy(comment);
    const comments = { table: isCommented || undefined, columns: unlessEmpty(commented) };
    return {
      description: tidy(node.description) ?? tidy(comment),
      origin: {
        digest,
        columnsFrom: from,
        staleColumns: unlessEmpty(stale),
        missingColumns: unlessEmpty(traced?.missing ?? []),
        comments: comments.table || comments.columns ? comments : undefined,
      },
      upstream: unlessEmpty([...upstream].sort(compareText)),
      ...lineage,
      fields,
      code,
    };
  }

  /** What an expression reads of a dataset whose structure has been asked for. */
  traceExpression(expression: string, dataset: Identity): ExpressionTrace {
    return this.#tracer?.traceExpression(expression, dataset) ?? { fields: undefined, isPlain: false, missing: [] };
  }

  /** Until its own project is imported, a stub lists the columns that this project reads from it. */
  #ofStub(identity: Identity): Structure {
    const [table, fields] = [this.#tableElsewhere(identity.id), []];
    this.#tables.set(identity, table ?? new UnlistedTable(identity.id));
    if (!table) this.#unlisted.set(identity.id, fields);
    return { origin: {}, fields, code: {} };
  }

  #trace(identity: Identity, compiled: string | undefined): Traced | undefined {
    const { notes } = this.#context;
    const { unique_id } = identity.node;
    const traced = this.#tracer?.trace(identity, compiled);
    if (traced instanceof Error) {
      const [what, fix] = compiled
        ? ['compiled SQL', '']
        : ['code', ' Import after "dbt docs generate", which compiles it.'];
      notes.push(`The ${what} of ${unique_id} gives no column lineage, as ${traced.message}.${fix}`);
      return undefined;
    }
    if (traced?.missing.length)
      notes.push(`${unique_id} reads columns that are not known to exist: ${listOf(traced.missing, 'and', 5)}.`);
    return traced;
  }

  /** Code that cannot be traced has its earlier lineage as the best that is known, so that no personal flag is lost. */
  #keepLineage(fields: readonly FieldSpec[], earlier: DatasetSpec, parents: readonly Identity[]): void {
    const tables = new Map(parents.map((parent) => [parent.id, this.#tables.get(parent)]));
    const known = new Map(earlier.fields?.map((field) => [field.name, field]));
    for (const field of fields) {
      const { upstream = [], computed } = known.get(field.name) ?? {};
      const kept = upstream.filter((source) => {
        const { name, field: path = '' } = parseReference(source);
        return tables.get(name)?.field(path) === path;
      });
      if (kept.length > 0) Object.assign(field, { upstream: kept, computed });
    }
  }

  #hasSameInputs({ fields = [], dependsOn = [] }: DatasetSpec, parents: readonly Identity[]): boolean {
    if (parents.some((parent) => this.#reshaped.has(parent))) return false;
    // Another project's model is not in this layer, so its change shows only in a column that is no longer there.
    const foreign = parents.filter(({ node }) => isStub(node)).flatMap((parent) => this.#tables.get(parent) ?? []);
    if (foreign.length === 0) return true;
    return [...fields.flatMap(({ upstream = [] }) => upstream), ...dependsOn]
      .map(parseReference)
      .every(({ name, field = '' }) =>
        foreign.every((table) => table.id !== name || !table.isComplete || table.field(field)),
      );
  }

  /** A dataset's columns according to the other project that builds it. */
  #tableElsewhere(id: string): SqlTable | undefined {
    const { others } = this.#context.ids;
    const dataset = others.get('dataset', id);
    const specs = dataset ? others.layersOf(dataset).files.map(({ document }) => document.data) : [];
    const built = specs.findLast((spec) => spec.origin?.tool === 'dbt' && !onlyPointsAtTable(spec));
    const isComplete = ['warehouse', 'code'].includes(built?.origin?.columnsFrom ?? '');
    return built && new SqlTable(id, built.fields?.map(({ name }) => name) ?? [], isComplete);
  }
}

function hasSameCode(earlier: DatasetSpec, digest: string, { sql, macros = [] }: Code): boolean {
  if (earlier.origin?.digest) return earlier.origin.digest === digest;
  // A layer from before digests were stored has the code itself to go by.
  const isSame = ({ name, sql: body }: NonNullable<Code['macros']>[number]): boolean =>
    earlier.macros?.every((known) => known.name !== name || known.sql?.startsWith(body ?? '') !== false) ?? true;
  return earlier.sql === sql && macros.every(isSame);
}

/** Gives each field its lineage, and returns that of the dataset. With no trace, as for Python, nothing is known. */
function addLineage(
  node: DbtNode,
  fields: FieldSpec[],
  traced: Traced | undefined,
): Pick<DatasetSpec, 'dependsOn' | 'untraced'> {
  // dbt itself matches the rows of a snapshot or an incremental model by these columns.
  const keyWords = new Set([node.config?.unique_key, node.config?.updated_at].join().toLowerCase().match(/\w+/g));
  const keys = (traced?.columns ?? [])
    .filter((name) => keyWords.has(name.toLowerCase()))
    .map((name) => traced?.lineageOf(name));
  const keyUpstream = [...new Set(keys.flatMap((key) => key?.upstream ?? []))].sort(compareText);
  const added = snapshotColumns(node).map((name) => name.toLowerCase());
  for (const field of fields) {
    const place = added.indexOf(field.name.toLowerCase());
    if (place < 0) Object.assign(field, traced?.lineageOf(field.name) ?? { untraced: true });
    // The first of a snapshot's own columns is a hash of its key.
    else if (place === 0 && keyUpstream.length > 0) Object.assign(field, { upstream: keyUpstream, computed: true });
  }
  const isUntraced =
    !traced || traced.hasUntracedConditions || traced.missing.length > 0 || keys.some((key) => key?.untraced);
  return {
    dependsOn: unlessEmpty([...new Set([...(traced?.dependsOn ?? []), ...keyUpstream])].sort(compareText)),
    untraced: isUntraced || undefined,
  };
}
