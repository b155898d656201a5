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
import { HAND_WRITTEN_KINDS, type Ledger, peoplesFile } from './ledger.ts';
import type { Reading } from './read/input-file.ts';
import type { Mapping } from './shape.ts';
import { Scope } from './specs/scope.ts';
import { specMaker } from './specs/specs.ts';
import { identify, subjectsOf } from './specs/subjects.ts';

interface Plan {
  readonly drafts: readonly Draft[];
  readonly scope: Scope;
  /** People's files that stand in place of something in the input. */
  readonly kept: readonly string[];
  /** The URNs of what is newly made because it is referred to. */
  readonly implied: readonly string[];
}

/** Decides which files to write, and where. `named` are the URNs in this import's own input. */
export function planFiles(
  { layer, ids }: OpenLayer,
  store: AspectStore,
  ledger: Ledger,
  named: ReadonlySet<string>,
  { omissions, notes }: Reading,
): Plan {
  const written = ledger.written();
  // A file that people have deleted comes back only when its entity is imported again.
  for (const [urn, { entity }] of written) {
    if (entity || named.has(urn)) continue;
    store.entities.set(urn, { deleted: {} });
    ledger.forget(urn);
  }
  const subjects = subjectsOf(store, ids.others);
  const pinned = new Map([...written].flatMap(([urn, { entity }]) => (entity ? [[urn, entity.id] as const] : [])));
  const idByUrn = identify(subjects, store, ids, pinned);
  const scope = new Scope(store, ids.others, idByUrn, omissions);
  const specOf = specMaker(scope);
  const earlier = new Set(ids.earlier.map(keyOf));

  const [drafts, kept, implied]: [Draft[], string[], string[]] = [[], [], []];
  for (const subject of subjects) {
    const { kind, urn, isImplied } = subject;
    const key = { kind, urn, id: idByUrn.get(urn) as string };
    const record = written.get(urn);
    const existing = record?.entity ?? peoplesFile(ids.others, kind, key.id);
    // People's file may only add to a stand-in that an earlier import made, and then needs it to stay.
    if (!HAND_WRITTEN_KINDS.includes(kind) || isImplied || (existing && earlier.has(keyOf(key)))) {
      drafts.push(new Draft(key, specOf(subject), layer));
      if (isImplied && !earlier.has(keyOf(key))) implied.push(urn);
    } else if (!existing || (record?.entity && !record.isEdited)) {
      drafts.push(new Draft(key, specOf(subject), layer, existing?.file ?? ledger.newFile(kind, key.id)));
    } else if (named.has(urn)) {
      kept.push(existing.file);
      if (record?.isOutdated)
        notes.push(
          `${existing.file} was edited, and DataHub's version has changed too. To take that, delete the file and import again.`,
        );
    }
  }
  return { drafts, scope, kept, implied };
}

type Path = readonly (string | number)[];

/** A file that the import is about to write. */
export class Draft {
  readonly kind: Kind;
  readonly id: string;
  readonly urn: string;
  readonly layer: string;
  readonly #file: string | undefined;
  #spec: Mapping;
  #reading: { entity: EntityFile; findings: Finding[] } | undefined;

  /** `file` is where a hand-kept one goes. */
  constructor({ kind, id, urn }: Pick<Draft, 'kind' | 'id' | 'urn'>, spec: object, layer: string, file?: string) {
    this.kind = kind;
    this.id = id;
    this.urn = urn;
    this.layer = file === undefined ? layer : HAND_WRITTEN;
    this.#file = file;
    this.#spec = spec as Mapping;
  }

  /** The file, read as any other would be. */
  get reading(): { readonly entity: EntityFile; readonly findings: readonly Finding[] } {
    if (!this.#reading) {
      const { kind, id, layer } = this;
      const [file, text] =
        this.#file === undefined
          ? generatedFile(layer, kind, id, this.#spec)
          : [this.#file, stringifyYaml({ id: defaultId(this.#file) === id ? undefined : id, ...this.#spec })];
      const findings: Finding[] = [];
      const place = { file, layer, kind: kind === 'glossaryNode' ? 'glossaryTerm' : kind } as const;
      const { entity } = readContent(place, new SourceText(file, text), findings);
      this.#reading = { entity: entity as EntityFile, findings };
    }
    return this.#reading;
  }

  set(key: string, value: unknown): void {
    this.#spec = { ...this.#spec, [key]: value };
    this.#reading = undefined;
  }

  drop(paths: readonly Path[]): void {
    this.#spec = without(this.#spec, paths) as Mapping;
    this.#reading = undefined;
  }
}

/** A copy without what is at `paths`, nor the lists and mappings that this empties. */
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

interface Settled {
  readonly after: Catalog;
  readonly diagnostics: readonly Diagnostic[];
}

// Dropping one value can fault another, but such chains are short.
const MOST_ROUNDS = 10;
const IDENTITY = ['id', 'kind', 'urn'];

/**
 * The catalog with `drafts` in it, once each value of theirs that is an error has been dropped. DataHub takes much that
 * the rules do not, and going by the rules themselves keeps the result valid whichever are added or raised.
 */
export function settle(rest: StoredCatalog, drafts: readonly Draft[], omissions: Omissions): Settled {
  for (let round = 1; ; round++) {
    const byFile = new Map(drafts.map((draft) => [draft.reading.entity.file, draft]));
    const after = new Catalog({
      ...rest,
      entities: [
        ...drafts.map(({ reading }) => reading.entity),
        ...rest.entities.filter(({ file }) => !byFile.has(file)),
      ],
      findings: [
        ...drafts.flatMap(({ reading }) => reading.findings),
        ...rest.findings.filter(({ location }) => !byFile.has(location.file)),
      ],
    });
    const diagnostics = validate(after);
    if (round === MOST_ROUNDS) return { after, diagnostics };
    const faults = Map.groupBy(errorsAmong(diagnostics), ({ location }) => byFile.get(location.file));
    const mended = [...faults].filter(([draft, errors]) => draft && dropFaulty(draft, errors, omissions));
    if (mended.length === 0) return { after, diagnostics };
  }
}

/** Returns whether any of the errors had a value to drop. */
function dropFaulty(draft: Draft, errors: readonly Diagnostic[], omissions: Omissions): boolean {
  const { source, data } = draft.reading.entity.document;
  const paths = pathsByPlace(source);
  const faulty: Path[] = [];
  for (const { location, rule, problem, tier } of errors) {
    // An error about a whole asset is that it lacks what its tier demands.
    const isByTier = tier !== undefined && 'tier' in data && rule.severity !== 'error';
    const path = paths.get(placeOf(location)) ?? (isByTier ? ['tier'] : undefined);
    if (!path) continue;
    omissions.add(`values that break ${rule.id}`, `${keyOf(draft)} (${problem.replace(/\.$/, '')})`);
    faulty.push(path);
  }
  if (faulty.length > 0) draft.drop(faulty);
  return faulty.length > 0;
}

function placeOf({ line, column }: Location): string {
  return `${line}:${column}`;
}

/** What to drop for an error at each place of a file. */
function pathsByPlace(source: SourceText): Map<string, Path> {
  const paths = new Map<string, Path>();
  function visit(node: YamlNode, path: Path, blamed: Path): void {
    if (node.offset >= 0) paths.set(placeOf(source.locate(node.offset)), blamed);
    if (node.type === 'list')
      for (const [index, item] of node.items.entries()) visit(item, [...path, index], [...path, index]);
    if (node.type !== 'mapping') return;
    for (const [index, [name, { key, value }]] of [...node.entries].entries()) {
      // A list's item cannot do without its first key, which says what it is about.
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
  // A filter with a part missing would match more.
  return new Map(Array.from(paths, ([place, path]) => [place, path[0] === 'filter' ? ['filter'] : path]));
}
