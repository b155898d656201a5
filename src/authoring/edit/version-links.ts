import type { Version, VersionScheme, VersionSetSpec } from '../../core/format/version-set.ts';
import { InputError } from '../../core/model/errors.ts';
import { foldId, idProblem } from '../../core/model/ids.ts';
import { KIND_INFO, type Kind, kindHas, VERSIONED_KINDS } from '../../core/model/kinds.ts';
import { type EntityKey, parseReference } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { FIRST_SORT_ID, nextSortId } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { ANY_VERSIONED, oneOf } from '../../core/resolve/directory.ts';
import { type Asset, isAsset } from '../../core/resolve/entity.ts';
import { lookUp } from '../../core/resolve/look-up.ts';
import type { VersionSet } from '../../core/resolve/versions.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlData, YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';
import { editEntity } from './entity-editor.ts';

export interface LinkRequest extends Omit<Version, 'linked'> {
  readonly set: string;
  readonly scheme?: VersionScheme;
  readonly today: string;
}

export interface Relinked {
  readonly set: EntityKey;
  /** The member's id, or what the set called one that no longer exists. */
  readonly member: string;
  /** What else was done, to tell the user. */
  readonly notes: readonly string[];
}

/** Adds a version to a set, or updates it if it is there. An alias is taken from the version that had it. */
export function linkVersion(edits: FileEdits, catalog: Catalog, request: LinkRequest): Relinked {
  const { label, sortId, aliases = [], comment, created, scheme, today } = request;
  const existing = findSet(catalog, request.set);
  const asset = findAsset(catalog, request.member, existing);
  const set = existing ?? newSet(request.set);
  checkFitsSet(asset, existing, scheme);

  const list = new VersionList(edits, catalog, set);
  if (!existing?.versions.length && asset.kind !== (existing?.memberKind ?? 'dataset'))
    list.state('memberKind', asset.kind);
  if (!existing && scheme) list.state('scheme', scheme);
  const [position] = list.positionsOf(asset);
  const notes = takeAliases(list, aliases, asset, existing);
  if (position === undefined) {
    const highest = existing?.versions.at(-1)?.sortId;
    const generated = highest === undefined ? FIRST_SORT_ID : nextSortId(highest);
    list.add({
      member: catalog.assetReference(asset),
      label,
      sortId: sortId ?? ((existing?.scheme ?? scheme) === 'generated' ? generated : undefined),
      aliases: aliases.length > 0 ? [...new Set(aliases)] : undefined,
      comment,
      created,
      linked: today,
    });
  } else {
    list.update(position, { label, sortId, comment, created });
    for (const alias of aliases) list.addAlias(position, alias);
  }
  return { set, member: asset.id, notes: [...list.notes, ...notes] };
}

/** Takes a version out of its set. It is named by its member, which need not exist any more, or by its label. */
export function unlinkVersion(edits: FileEdits, catalog: Catalog, setName: string, name: string): Relinked {
  const set = findSet(catalog, setName);
  if (!set) {
    const ids = catalog.all('versionSet').map(({ id }) => id);
    const fix = didYouMean(setName, ids) ?? 'Run "fieldbook list versionSet" to see them.';
    throw new InputError(`No version set is called ${quote(setName)}. ${fix}`);
  }
  const list = new VersionList(edits, catalog, set);
  const id = catalog.directory.id(name, set.memberKind);
  const version = set.versions.find(({ member }) => member === id) ?? set.versions.find(({ label }) => label === name);
  const member = version?.member ?? id ?? parseReference(name).name;
  const own = list.positionsOf({ kind: set.memberKind, id: member });
  const positions = own.length > 0 ? own : list.positionsOf({ id: member });
  if (positions.length === 0) {
    const members = set.versions.toReversed().map(({ member }) => quote(member));
    throw new InputError(
      `${quote(name)} is not in the set ${quote(set.id)}, which holds ${listOf(members, 'and', 8) || 'nothing'}.`,
    );
  }
  // The kind is part of the set's URN, and may so far have come from this member.
  if (set.memberKind !== 'dataset') list.state('memberKind', set.memberKind);
  for (const position of positions.toReversed()) list.remove(position);
  const dropped = version?.aliases.map((alias) => `The alias ${quote(alias)} no longer names a version.`) ?? [];
  return { set, member, notes: [...list.notes, ...dropped] };
}

function findSet(catalog: Catalog, text: string): VersionSet | undefined {
  return catalog.get('versionSet', catalog.directory.id(text, 'versionSet'));
}

function newSet(text: string): EntityKey {
  const id = text.replace(/^versionSet:/, '').normalize('NFC');
  const problem = idProblem(id);
  if (problem) throw new InputError(`${quote(text)} cannot be the id of a new set: ${problem}. Choose another.`);
  return { kind: 'versionSet', id };
}

function findAsset(catalog: Catalog, text: string, set: VersionSet | undefined): Asset {
  const likeliest = catalog.locate(
    text,
    oneOf(set?.memberKind ?? 'dataset', ...VERSIONED_KINDS.filter((kind) => kind !== 'dataset')),
  );
  const { entity, field } = likeliest ?? lookUp(catalog, text);
  if (isAsset(entity) && kindHas(entity.kind, 'hasVersions') && !field) return entity;
  const noun = field ? 'field' : KIND_INFO[entity.kind].singular;
  throw new InputError(`${quote(text)} is a ${noun}. Only a dataset or an ML model can be a version.`);
}

function checkFitsSet(asset: Asset, set: VersionSet | undefined, scheme: VersionScheme | undefined): void {
  const other = asset.versioning?.set;
  if (other !== undefined && other !== set?.id) {
    throw new InputError(
      `${quote(asset.id)} is already a version in the set ${quote(other)}. Take it out with "fieldbook version unlink" first.`,
    );
  }
  if (set?.versions.length && set.memberKind !== asset.kind) {
    throw new InputError(
      `The set ${quote(set.id)} holds ${KIND_INFO[set.memberKind].plural}, and ${quote(asset.id)} is not one. Link it to another set.`,
    );
  }
  if (set && scheme && scheme !== set.scheme) {
    throw new InputError(
      `The set ${quote(set.id)} has the scheme ${set.scheme}. Leave out --scheme, or change "scheme" in ${set.files.at(-1)}.`,
    );
  }
}

function takeAliases(
  list: VersionList,
  aliases: readonly string[],
  taker: Asset,
  set: VersionSet | undefined,
): string[] {
  const wanted = new Set(aliases.map(foldId));
  const notes: string[] = [];
  for (const version of set?.versions.filter(({ member }) => member !== taker.id) ?? []) {
    for (const alias of version.aliases.filter((held) => wanted.has(foldId(held)))) {
      for (const position of list.positionsOf({ kind: taker.kind, id: version.member }))
        list.removeAlias(position, alias);
      notes.push(`The alias ${quote(alias)} moves from ${quote(version.member)}.`);
    }
  }
  return notes;
}

/** The `versions` of one set, in its hand-written file. */
class VersionList {
  readonly notes: string[] = [];
  readonly #catalog: Catalog;
  readonly #editor: YamlEditor;

  constructor(edits: FileEdits, catalog: Catalog, set: EntityKey) {
    this.#catalog = catalog;
    this.#editor = editEntity(edits, catalog, set);
    // A hand-written list overrides a generated one completely, so it has to start as a copy.
    const generated = catalog.layersOf({ kind: 'versionSet', id: set.id })?.spec.versions ?? [];
    if (this.#listAt(['versions']).length === 0 && generated.length > 0) {
      const copies = generated.map((version) => ({ ...version }));
      this.#editor.set(['versions'], copies);
      this.notes.push(
        `The imported versions are copied to ${this.#editor.file}, and later imports will not change them.`,
      );
    }
  }

  state(key: keyof VersionSetSpec, value: string): void {
    this.#editor.set([key], value);
  }

  /**
   * The indexes of a member's entries, whether written as an id or a URN. A broken reference is matched by its text.
   */
  positionsOf({ kind, id }: { kind?: Kind; id: string }): number[] {
    const target = kind ? oneOf(kind) : ANY_VERSIONED;
    return [...this.#listAt(['versions']).keys()].filter((position) => {
      const written = this.#editor.get(['versions', position, 'member']);
      if (typeof written !== 'string') return false;
      const found = this.#catalog.directory.find(written, target);
      return found ? found.id === id : !kind && parseReference(written).name === id;
    });
  }

  add(version: Version): void {
    this.#editor.append(['versions'], { ...version });
  }

  update(position: number, values: Record<string, string | undefined>): void {
    for (const [key, value] of Object.entries(values)) {
      if (value !== undefined) this.#editor.set(['versions', position, key], value);
    }
  }

  remove(position: number): void {
    // Without the key, a generated list would show again, or the file would be empty.
    if (this.#listAt(['versions']).length === 1) this.#editor.set(['versions'], []);
    else this.#editor.remove(['versions', position]);
  }

  addAlias(position: number, alias: string): void {
    const path = ['versions', position, 'aliases'];
    if (!this.#listAt(path).includes(alias)) this.#editor.append(path, alias);
  }

  removeAlias(position: number, alias: string): void {
    const path = ['versions', position, 'aliases'];
    for (const [index, held] of [...this.#listAt(path).entries()].reverse()) {
      if (held === alias) this.#editor.remove([...path, index]);
    }
  }

  #listAt(path: YamlPath): YamlData[] {
    const value = this.#editor.get(path);
    if (Array.isArray(value)) return value;
    if (value === undefined || /^(|~|null)$/.test(String(value))) return [];
    throw new InputError(
      `In ${this.#editor.file}, "${path.at(-1)}" is not a list. Run "fieldbook validate", and mend it first.`,
    );
  }
}
