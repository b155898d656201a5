import { messageOf } from '../checks/report.ts';
import { overlap } from '../checks/rules/identity.ts';
import { errorsAmong, validate } from '../checks/validate.ts';
import type { DatasetResults } from '../core/format/checks.ts';
import type { Specs } from '../core/format/specs.ts';
import { InputError } from '../core/model/errors.ts';
import type { Diagnostic, Finding } from '../core/model/finding.ts';
import { toSlug } from '../core/model/ids.ts';
import { KIND_INFO, type Kind } from '../core/model/kinds.ts';
import { formatBytes, LIMITS } from '../core/model/limits.ts';
import { keyOf } from '../core/model/reference.ts';
import { count, listOf, quote } from '../core/model/text.ts';
import { Catalog } from '../core/resolve/catalog.ts';
import type { SharedSpec } from '../core/resolve/entity.ts';
import { checkCounts, isStale } from '../core/resolve/health-wording.ts';
import { type EntityFile, readContent } from '../core/store/entity-file.ts';
import type { FileEdits } from '../core/store/file-edits.ts';
import { GENERATED, REMOVED_FILE, RESULTS_FILE } from '../core/store/layout.ts';
import type { StoredCatalog } from '../core/store/load.ts';
import { SourceText } from '../core/store/source.ts';
import { generatedFile, writeLayer } from '../core/store/write-layer.ts';
import { stringifyYaml } from '../core/store/yaml/stringify.ts';
import { IdAllocator } from './id-allocator.ts';
import type { ImportResult } from './importer.ts';
import { lossesBetween, removalsOf, stillNeeded } from './removals.ts';

export type ImportedEntity = { [K in Kind]: { readonly kind: K; readonly id: string; readonly spec: Specs[K] } }[Kind];

export interface ImportedLayer extends Pick<ImportResult, 'summary' | 'notes'> {
  readonly entities: readonly ImportedEntity[];
  /** Further files of the layer, by their paths in the catalog. */
  readonly files?: ReadonlyMap<string, string>;
  /** The latest results of its datasets' checks. Those that it has now are in `ids.others.stored.results`. */
  readonly results?: readonly DatasetResults[];
}

/** Something that has been read, and owns one folder under `generated/`. */
export interface ImportSource {
  readonly folder: string;
  /** What the folder is to hold. `ids` gives ids that suit the rest of the catalog. */
  propose(ids: IdAllocator, layer: string): ImportedLayer;
}

const REMOVED_HEADER = '# Generated. The source dropped these, and each stays listed while other files depend on it.\n';
const RESULTS_HEADER = '# Generated. The latest results of checks, with freshness and sizes.\n';

/** A generated layer that is about to be replaced. */
export interface OpenLayer {
  readonly layer: string;
  /** The catalog without it. */
  readonly rest: StoredCatalog;
  readonly ids: IdAllocator;
}

/** The catalog that would result, and what is wrong with it. */
interface Checked {
  readonly after: Catalog;
  readonly diagnostics: readonly Diagnostic[];
}

/** What a layer is to hold. */
interface NewLayer {
  readonly files: readonly EntityFile[];
  /** Its further files, by their paths in the catalog. */
  readonly extras: ReadonlyMap<string, string>;
  /** What the import has removed from outside the layer, as `kind:id` or URNs. */
  readonly removedElsewhere?: readonly string[];
  /** This resolves the whole catalog, so it is called only when something depends on the answer. */
  check(): Checked;
}

/** Replaces the source's generated layer. Each new file is read back in memory before a byte is written. */
export function runImport(stored: StoredCatalog, source: ImportSource): ImportResult {
  const open = openLayer(stored, source.folder);
  const { layer, rest, ids } = open;
  const { entities, files: further, results = [], ...report } = source.propose(ids, layer);
  const extras = new Map(further);
  if (results.length > 0) extras.set(`${layer}/${RESULTS_FILE}`, resultsText(results));
  const flawed = new Set(stored.findings.map(({ location }) => location.file));
  const sound = new Map(ids.earlier.filter(({ file }) => !flawed.has(file)).map((entity) => [entity.file, entity]));
  const files = entities.map((entity) => readBack(entity, layer, sound));
  let checked: Checked | undefined;
  function check(): Checked {
    const schemas = new Set([...rest.schemas, ...extras.keys()]);
    const after = new Catalog({ ...rest, schemas, entities: [...files, ...rest.entities] });
    return { after, diagnostics: validate(after) };
  }
  return replaceLayer(
    stored,
    open,
    { files, extras, check: () => (checked ??= check()) },
    { ...report, highlights: resultsInWords(results) },
  );
}

/** A new result changes no entity, so the counts of added and changed ones would not tell of a failure. */
function resultsInWords(datasets: readonly DatasetResults[]): string[] {
  const phrases = checkCounts(
    datasets.flatMap(({ checks = [] }) => checks),
    ['fail', 'error', 'warn', 'pass'],
  );
  const stale = datasets.filter(({ freshness }) => isStale(freshness)).length;
  if (stale > 0) phrases.push(`${count(stale, 'dataset')} ${stale === 1 ? 'is' : 'are'} stale`);
  return phrases.length > 0 ? [`Latest results: ${listOf(phrases)}.`] : [];
}

/** Each check's result takes one line, so that git shows which ones changed. */
function resultsText(datasets: readonly DatasetResults[]): string {
  const text = RESULTS_HEADER + stringifyYaml({ datasets }, 4);
  if (Buffer.byteLength(text) <= LIMITS.fileBytes) return text;
  throw new InputError(
    `${RESULTS_FILE} would pass the limit of ${formatBytes(LIMITS.fileBytes)}, so nothing was written. Import the results of fewer checks.`,
  );
}

export function openLayer(stored: StoredCatalog, folder: string): OpenLayer {
  const layer = `${GENERATED}/${toSlug(folder)}`;
  const rest = withoutLayer(stored, layer);
  const previous = stored.entities.filter((file) => file.layer === layer);
  return { layer, rest, ids: new IdAllocator(new Catalog(rest), previous) };
}

export function replaceLayer(
  stored: StoredCatalog,
  { layer, rest, ids: { earlier: previous } }: OpenLayer,
  { files, extras, check, removedElsewhere = [] }: NewLayer,
  { summary, highlights, notes }: Pick<ImportResult, 'summary' | 'highlights' | 'notes'>,
  edits?: FileEdits,
): ImportResult {
  const losses = lossesBetween(previous, files);
  const removals = losses.length > 0 ? removalsOf(losses, new Catalog(stored), check().diagnostics) : [];
  const gone = [
    ...removals.flatMap(({ subjects }) => subjects),
    ...removedElsewhere,
    ...(stored.removed.get(layer) ?? []),
  ];
  const removed = gone.length > 0 ? stillNeeded(gone, check().diagnostics, check().after) : [];

  const texts = new Map([...files.map(({ file, document }) => [file, document.source.text] as const), ...extras]);
  if (removed.length > 0) texts.set(`${layer}/${REMOVED_FILE}`, REMOVED_HEADER + stringifyYaml({ removed }));
  const previousTexts = new Map(previous.map((file) => [keyOf(file), file.document.source.text]));
  const again = files.filter((file) => previousTexts.has(keyOf(file)));
  const overlapping = mayOverlap(files, rest) && check().diagnostics.find(({ rule }) => rule === overlap);
  return {
    summary,
    highlights,
    notes: overlapping ? [...notes, messageOf(overlapping)] : notes,
    layer,
    wrote: writeLayer(stored, layer, texts, edits),
    added: files.length - again.length,
    changed: again.filter((file) => previousTexts.get(keyOf(file)) !== file.document.source.text).length,
    removals,
    get errors() {
      return errorsAmong(check().diagnostics).filter(
        ({ subjects = [] }) => !subjects.some((subject) => removed.includes(subject)),
      );
    },
  };
}

/** Whether the same tool has put one of these entities in another layer too. */
function mayOverlap(files: readonly EntityFile[], rest: StoredCatalog): boolean {
  const madeBy = (file: EntityFile): string[] => {
    const { origin } = file.document.data as SharedSpec;
    return origin ? [`${origin.tool} ${keyOf(file)}`] : [];
  };
  return !new Set(files.flatMap(madeBy)).isDisjointFrom(new Set(rest.entities.flatMap(madeBy)));
}

function withoutLayer(stored: StoredCatalog, layer: string): StoredCatalog {
  return {
    ...stored,
    entities: stored.entities.filter((file) => file.layer !== layer),
    docs: stored.docs.filter((file) => file.layer !== layer),
    removed: new Map([...stored.removed].filter(([name]) => name !== layer)),
    schemas: new Set([...stored.schemas].filter((file) => !file.startsWith(`${layer}/`))),
    findings: stored.findings.filter(({ location }) => !location.file.startsWith(`${layer}/`)),
  };
}

/** An entity's new file, read as any other file would be. One that is `known` with the same text is not read again. */
function readBack(proposed: ImportedEntity, layer: string, known: ReadonlyMap<string, EntityFile>): EntityFile {
  const { kind, id } = proposed;
  const [file, text] = generatedFile(layer, kind, id, proposed.spec);
  const earlier = known.get(file);
  if (earlier?.document.source.text === text) return earlier;
  const findings: Finding[] = [];
  const { entity } = readContent({ file, layer, kind }, new SourceText(file, text), findings);
  if (entity && findings.length === 0) return entity;
  throw new InputError(
    `The ${KIND_INFO[kind].singular} ${quote(id)} cannot be imported, so nothing was written. ${findings[0]?.problem}`,
  );
}
