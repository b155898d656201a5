import { messageOf } from '../checks/report.ts';
import { overlap } from '../checks/rules/identity.ts';
import { errorsAmong, validate } from '../checks/validate.ts';
import type { Specs } from '../core/format/specs.ts';
import { InputError } from '../core/model/errors.ts';
import type { Diagnostic, Finding } from '../core/model/finding.ts';
import { toSlug } from '../core/model/ids.ts';
import { KIND_INFO, type Kind } from '../core/model/kinds.ts';
import { keyOf } from '../core/model/reference.ts';
import { quote } from '../core/model/text.ts';
import { Catalog } from '../core/resolve/catalog.ts';
import { type EntityFile, readContent } from '../core/store/entity-file.ts';
import type { FileEdits } from '../core/store/file-edits.ts';
import { GENERATED, REMOVED_FILE } from '../core/store/layout.ts';
import type { StoredCatalog } from '../core/store/load.ts';
import { SourceText } from '../core/store/source.ts';
import { generatedFile, writeLayer } from '../core/store/write-layer.ts';
import { stringifyYaml } from '../core/store/yaml/stringify.ts';
import { IdAllocator } from './id-allocator.ts';
import type { ImportResult } from './importer.ts';
import { removalsBetween, stillNeeded } from './removals.ts';

export type ImportedEntity = { [K in Kind]: { readonly kind: K; readonly id: string; readonly spec: Specs[K] } }[Kind];

export interface ImportedLayer extends Pick<ImportResult, 'summary' | 'notes'> {
  readonly entities: readonly ImportedEntity[];
  /** Further files of the layer, by their paths in the catalog. */
  readonly files?: ReadonlyMap<string, string>;
}

/** Something that has been read, and owns one folder under `generated/`. */
export interface ImportSource {
  readonly folder: string;
  /** What the folder is to hold. `ids` gives ids that suit the rest of the catalog. */
  propose(ids: IdAllocator, layer: string): ImportedLayer;
}

const REMOVED_HEADER = '# Generated. The source dropped these, and each stays listed while other files depend on it.\n';

/** A generated layer that is about to be replaced. */
export interface OpenLayer {
  readonly layer: string;
  /** The catalog without it. */
  readonly rest: StoredCatalog;
  readonly ids: IdAllocator;
}

/** What a layer is to hold, and the catalog that would result. */
interface CheckedLayer {
  readonly files: readonly EntityFile[];
  /** Its further files, by their paths in the catalog. */
  readonly extras: ReadonlyMap<string, string>;
  readonly after: Catalog;
  readonly diagnostics: readonly Diagnostic[];
  /** What the import has removed from outside the layer, as `kind:id` or URNs. */
  readonly removedElsewhere?: readonly string[];
}

/** Replaces the source's generated layer. The result is resolved and checked in memory before a byte is written. */
export function runImport(stored: StoredCatalog, source: ImportSource): ImportResult {
  const open = openLayer(stored, source.folder);
  const { layer, rest, ids } = open;
  const { entities, files: extras = new Map<string, string>(), ...report } = source.propose(ids, layer);
  const files = entities.map((entity) => readBack(entity, layer));
  const schemas = new Set([...rest.schemas, ...extras.keys()]);
  const after = new Catalog({ ...rest, schemas, entities: [...files, ...rest.entities] });
  return replaceLayer(stored, open, { files, extras, after, diagnostics: validate(after) }, report);
}

export function openLayer(stored: StoredCatalog, folder: string): OpenLayer {
  const layer = `${GENERATED}/${toSlug(folder)}`;
  const rest = withoutLayer(stored, layer);
  const previous = stored.entities.filter((file) => file.layer === layer);
  return { layer, rest, ids: new IdAllocator(new Catalog(rest), previous) };
}

export function replaceLayer(
  stored: StoredCatalog,
  { layer, ids: { earlier: previous } }: OpenLayer,
  { files, extras, after, diagnostics, removedElsewhere = [] }: CheckedLayer,
  { summary, notes }: Pick<ImportedLayer, 'summary' | 'notes'>,
  edits?: FileEdits,
): ImportResult {
  const removals = previous.length > 0 ? removalsBetween(previous, files, new Catalog(stored), diagnostics) : [];
  const removed = stillNeeded(
    [...removals.flatMap(({ subjects }) => subjects), ...removedElsewhere, ...(stored.removed.get(layer) ?? [])],
    diagnostics,
    after,
  );

  const texts = new Map([...files.map(({ file, document }) => [file, document.source.text] as const), ...extras]);
  if (removed.length > 0) texts.set(`${layer}/${REMOVED_FILE}`, REMOVED_HEADER + stringifyYaml({ removed }));
  const previousTexts = new Map(previous.map((file) => [keyOf(file), file.document.source.text]));
  const again = files.filter((file) => previousTexts.has(keyOf(file)));
  const overlapping = diagnostics.find(({ rule }) => rule === overlap);
  return {
    summary,
    notes: overlapping ? [...notes, messageOf(overlapping)] : notes,
    layer,
    wrote: writeLayer(stored, layer, texts, edits),
    added: files.length - again.length,
    changed: again.filter((file) => previousTexts.get(keyOf(file)) !== file.document.source.text).length,
    removals,
    errors: errorsAmong(diagnostics).filter(
      ({ subjects = [] }) => !subjects.some((subject) => removed.includes(subject)),
    ),
  };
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

/** An entity's new file, read as any other file would be. */
function readBack(proposed: ImportedEntity, layer: string): EntityFile {
  const { kind, id } = proposed;
  const [file, text] = generatedFile(layer, kind, id, proposed.spec);
  const findings: Finding[] = [];
  const { entity } = readContent({ file, layer, kind }, new SourceText(file, text), findings);
  if (entity && findings.length === 0) return entity;
  throw new InputError(
    `The ${KIND_INFO[kind].singular} ${quote(id)} cannot be imported, so nothing was written. ${findings[0]?.problem}`,
  );
}
