import { errorsAmong, validate } from '../../checks/validate.ts';
import type { Diagnostic, Finding, Location } from '../../core/model/finding.ts';
import type { Kind } from '../../core/model/kinds.ts';
import { keyOf } from '../../core/model/reference.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { parseMapping } from '../../core/store/document.ts';
import { defaultId, type EntityFile, readContent } from '../../core/store/entity-file.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { SourceText } from '../../core/store/source.ts';
import { generatedFile } from '../../core/store/write-layer.ts';
import type { YamlNode } from '../../core/store/yaml/nodes.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import type { Omissions } from '../../lib/datahub/omissions.ts';
import type { OpenLayer } from '../run-import.ts';
import type { AspectStore } from './aspect-store.ts';
import { HAND_WRITTEN_KINDS, handWrittenFile, type Ledger } from './ledger.ts';
import type { ReadContext } from './read/input-file.ts';
import type { Mapping } from './shape.ts';
import { allocateIds, entitiesToImport } from './specs/entities.ts';
import { UrnResolver } from './specs/resolver.ts';
import { specMaker } from './specs/specs.ts';

interface Plan {
  readonly pending: readonly PendingFile[];
  readonly resolver: UrnResolver;
  /** The hand-written files that are kept instead of the input's version. */
  readonly kept: readonly string[];
  /** The URNs of the entities that are newly created only because something refers to them. */
  readonly implied: readonly string[];
}

/** Decides which files to write, and where. `named` are the URNs in this import's own input. */
export function planFiles(
  { layer, ids }: OpenLayer,
  store: AspectStore,
  ledger: Ledger,
  named: ReadonlySet<string>,
  { omissions, notes }: ReadContext,
): Plan {
  const written = ledger.written();
  // A file that people have deleted comes back only when its entity is imported again.
  for (const [urn, { entity }] of written) {
    if (entity || named.has(urn)) continue;
    store.entities.set(urn, { deleted: {} });
    ledger.forget(urn);
  }
  const entities = entitiesToImport(store, ids.others);
  const pinned = new Map([...written].flatMap(([urn, { entity }]) => (entity ? [[urn, entity.id] as const] : [])));
  const idByUrn = allocateIds(entities, store, ids, pinned);
  const resolver = new UrnResolver(store, ids.others, idByUrn, omissions);
  const specOf = specMaker(resolver);
  const earlier = new Set(ids.earlier.map(keyOf));

  const [pending, kept, implied]: [PendingFile[], string[], string[]] = [[], [], []];
  for (const entity of entities) {
    const { kind, urn, isImplied } = entity;
    const key = { kind, urn, id: idByUrn.get(urn) as string };
    const record = written.get(urn);
    const existing = record?.entity ?? handWrittenFile(ids.others, kind, key.id);
    // A hand-written file may only extend a placeholder that an earlier import generated, so the placeholder must stay.
    if (!HAND_WRITTEN_KINDS.includes(kind) || isImplied || (existing && earlier.has(keyOf(key)))) {
      pending.push(new PendingFile(key, specOf(entity), layer));
      if (isImplied && !earlier.has(keyOf(key))) implied.push(urn);
    } else if (!existing || (record?.entity && !record.isEdited)) {
      pending.push(new PendingFile(key, specOf(entity), layer, existing?.file ?? ledger.newFile(kind, key.id)));
    } else if (named.has(urn)) {
      kept.push(existing.file);
      if (record?.isOutdated)
        notes.push(
          `${existing.file} was edited, and DataHub's version has changed too. To take that, delete the file and import again.`,
        );
    }
  }
  return { pending, resolver, kept, implied };
}

type Path = readonly (string | number)[];

/** A file that the import is about to write. */
export class PendingFile {
  readonly kind: Kind;
  readonly id: string;
  readonly urn: string;
  readonly layer: string;
  readonly #file: string | undefined;
  #spec: Mapping;
  #parsed: { entity: EntityFile; findings: Finding[] } | undefined;

  /** With `file`, the entity is written there as a hand-written file. Without it, it goes in the generated layer. */
  constructor({ kind, id, urn }: Pick<PendingFile, 'kind' | 'id' | 'urn'>, spec: object, layer: string, file?: string) {
    this.kind = kind;
    this.id = id;
    this.urn = urn;
    this.layer = file === undefined ? layer : HAND_WRITTEN;
    this.#file = file;
    this.#spec = spec as Mapping;
  }

  /** The file, parsed in the same way as one on disk. */
  get parsed(): { readonly entity: EntityFile; readonly findings: readonly Finding[] } {
    if (!this.#parsed) {
      const { kind, id, layer } = this;
      const [file, text] =
        this.#file === undefined
          ? generatedFile(layer, kind, id, this.#spec)
          : [this.#file, stringifyYaml({ id: defaultId(this.#file) === id ? undefined : id, ...this.#spec })];
      const findings: Finding[] = [];
      const place = { file, layer, kind: kind === 'glossaryNode' ? 'glossaryTerm' : kind } as const;
      const { entity } = readContent(place, new SourceText(file, text), findings);
      this.#parsed = { entity: entity as EntityFile, findings };
    }
    return this.#parsed;
  }

  set(key: string, value: unknown): void {
    this.#spec = { ...this.#spec, [key]: value };
    this.#parsed = undefined;
  }

  drop(paths: readonly Path[]): void {
    this.#spec = without(this.#spec, paths) as Mapping;
    this.#parsed = undefined;
  }
}

/** A copy without the values at `paths`, and without any list or mapping that this leaves empty. */
function without(value: unknown, paths: readonly Path[]): unknown {
  if (paths.length === 0) return value;
  if (paths.some((path) => path.length === 0)) return undefined;
  const byStep = Map.groupBy(paths, ([step]) => String(step));
  const entries = Object.entries(value as object)
    .map(([step, inner]) => [step, without(inner, byStep.get(step)?.map((path) => path.slice(1)) ?? [])])
    .filter(([, inner]) => inner !== undefined);
  if (entries.length === 0) return undefined;
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

interface Validated {
  readonly after: Catalog;
  readonly diagnostics: readonly Diagnostic[];
}

// Dropping one value can make another invalid, but such chains are short.
const MOST_ROUNDS = 10;
const IDENTITY = ['id', 'kind', 'urn'];

/**
 * Validates the catalog with `pending` in it, and drops each of their values that causes an error. DataHub accepts much
 * that Fieldbook's rules do not. Running the rules themselves keeps the result valid when a rule is added or its
 * severity is raised.
 */
export function dropInvalidValues(
  rest: StoredCatalog,
  pending: readonly PendingFile[],
  omissions: Omissions,
): Validated {
  for (let round = 1; ; round++) {
    const byFile = new Map(pending.map((pendingFile) => [pendingFile.parsed.entity.file, pendingFile]));
    const after = new Catalog({
      ...rest,
      entities: [
        ...pending.map(({ parsed }) => parsed.entity),
        ...rest.entities.filter(({ file }) => !byFile.has(file)),
      ],
      findings: [
        ...pending.flatMap(({ parsed }) => parsed.findings),
        ...rest.findings.filter(({ location }) => !byFile.has(location.file)),
      ],
    });
    const diagnostics = validate(after);
    if (round === MOST_ROUNDS) return { after, diagnostics };
    const faults = Map.groupBy(errorsAmong(diagnostics), ({ location }) => byFile.get(location.file));
    const fixed = [...faults].filter(
      ([pendingFile, errors]) => pendingFile && dropFaulty(pendingFile, errors, omissions),
    );
    if (fixed.length === 0) return { after, diagnostics };
  }
}

/** Returns whether any of the errors had a value to drop. */
function dropFaulty(pendingFile: PendingFile, errors: readonly Diagnostic[], omissions: Omissions): boolean {
  const { source, data } = pendingFile.parsed.entity.document;
  const paths = pathsByPlace(source);
  const faulty: Path[] = [];
  for (const { location, rule, problem, tier } of errors) {
    // An error on a whole asset means that it lacks something that its tier requires, so the tier is dropped.
    const isByTier = tier !== undefined && 'tier' in data && rule.severity !== 'error';
    const path = paths.get(placeOf(location)) ?? (isByTier ? ['tier'] : undefined);
    if (!path) continue;
    omissions.add(`values that break ${rule.id}`, `${keyOf(pendingFile)} (${problem.replace(/\.$/, '')})`);
    faulty.push(path);
  }
  if (faulty.length > 0) pendingFile.drop(faulty);
  return faulty.length > 0;
}

function placeOf({ line, column }: Location): string {
  return `${line}:${column}`;
}

/** Maps each `line:column` of a file to the path of the value to drop for an error there. */
function pathsByPlace(source: SourceText): Map<string, Path> {
  const paths = new Map<string, Path>();
  function visit(node: YamlNode, path: Path, toDrop: Path): void {
    if (node.offset >= 0) paths.set(placeOf(source.locate(node.offset)), toDrop);
    if (node.type === 'list')
      for (const [index, item] of node.items.entries()) visit(item, [...path, index], [...path, index]);
    if (node.type !== 'mapping') return;
    for (const [index, [name, { key, value }]] of [...node.entries].entries()) {
      // The first key of a list item identifies it, so an error there drops the whole item.
      const inner = index === 0 && typeof path.at(-1) === 'number' ? path : [...path, name];
      visit(key, inner, inner);
      visit(value, [...path, name], inner);
    }
  }
  for (const [name, { key, value }] of parseMapping(source, []).entries) {
    if (IDENTITY.includes(name)) continue;
    visit(key, [name], [name]);
    visit(value, [name], [name]);
  }
  // An error anywhere in a filter drops all of it, because a filter with a part missing would match more assets.
  return new Map(Array.from(paths, ([place, path]) => [place, path[0] === 'filter' ? ['filter'] : path]));
}
