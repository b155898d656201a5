import type { DatasetResults } from '../format/checks.ts';
import { type CatalogConfig, FORMAT } from '../format/config.ts';
import type { DatasetProfile } from '../format/crawl.ts';
import type { ReviewLog } from '../format/describe.ts';
import type { Specs } from '../format/specs.ts';
import type { DatasetUsage } from '../format/usage.ts';
import { type Finding, startOf } from '../model/finding.ts';
import { Document, parseMapping, readDocument } from './document.ts';
import {
  type DocsFile,
  type EntityFile,
  type FileContent,
  isYamlFile,
  readContent,
  unreadableEntity,
} from './entity-file.ts';
import { CONFIG_FILES, readConfig } from './find-catalog.ts';
import { foreignFileWarning } from './foreign-files.ts';
import { HAND_WRITTEN, type LayoutFile, linkRefused, REMOVED_FILE, RESULTS_FILE, scanLayout } from './layout.ts';
import { ParseCache } from './parse-cache.ts';
import { unlessUnreadable } from './read-file.ts';
import { FILE_RULES } from './rules.ts';
import { SourceText } from './source.ts';
import { changedTree, diskTree, type FileChanges, type Tree } from './tree.ts';

/** A catalog's files, each read on its own. */
export interface StoredCatalog {
  /** The absolute path of the catalog folder. */
  readonly root: string;
  readonly config: Document<CatalogConfig>;
  readonly entities: readonly EntityFile[];
  readonly docs: readonly DocsFile[];
  /** For each generated layer, what its source has dropped that hand-written files still refer to. */
  readonly removed: ReadonlyMap<string, readonly string[]>;
  /** What the latest crawl counted, by dataset id. */
  readonly profiles: ReadonlyMap<string, Document<DatasetProfile>>;
  /** How often each dataset is queried, by its id. */
  readonly usage: ReadonlyMap<string, Document<DatasetUsage>>;
  /** For each generated layer, the latest results, freshness and sizes that its source gave. */
  readonly results: ReadonlyMap<string, readonly DatasetResults[]>;
  /** The log of drafted descriptions. */
  readonly reviews: readonly Document<ReviewLog>[];
  /** The paths of the JSON Schemas in the generated layers, which are read when they are needed. */
  readonly schemas: ReadonlySet<string>;
  readonly findings: readonly Finding[];
  readonly reader: FileReader;
  /** When this is set, the layers that are written go here and not to disk. Undefined stands for a deleted file. */
  readonly unsaved?: Map<string, Uint8Array | undefined>;
}

export type OnProgress = (done: number, total: number) => void;

/** Reads every file that it can, and records what is wrong with the others. */
export function loadCatalog(root: string, onProgress?: OnProgress): StoredCatalog {
  const cache = ParseCache.open(root);
  const stored = load(root, new FileReader(diskTree(root)), cache, onProgress);
  cache?.save();
  return stored;
}

/** The catalog as it is on disk now. Only the files whose text has changed are parsed. */
export function reloadCatalog({ root, reader }: StoredCatalog): StoredCatalog {
  const tree = diskTree(root);
  return load(root, reader.over(tree, reader.changedIn(tree)));
}

/** The catalog as it would be with some files changed. Only those are read. */
export function withChanges({ root, reader }: StoredCatalog, changes: FileChanges): StoredCatalog {
  return load(root, reader.over(changedTree(reader.tree, changes), changes.keys()));
}

export function newerFormatAmong(findings: readonly Finding[]): Finding | undefined {
  return findings.find(({ rule }) => rule === FILE_RULES.newerFormat);
}

function load(root: string, reader: FileReader, cache?: ParseCache, onProgress?: OnProgress): StoredCatalog {
  const findings: Finding[] = [];
  const config = loadConfig(reader, findings);
  // Files of a later format would only give misleading errors.
  const layout = scanLayout(newerFormatAmong(findings) ? { ...reader.tree, list: () => [] } : reader.tree, findings);
  const documents = <Name extends keyof Specs>(files: readonly string[], name: Name): Document<Specs[Name]>[] =>
    files.flatMap(
      (file) =>
        reader.read(file, findings, (source, found) =>
          readDocument(source, parseMapping(source, found), name, found),
        ) ?? [],
    );

  const contents = layout.files.map((layoutFile, done) => {
    onProgress?.(done, layout.files.length);
    return loadContent(layoutFile, reader, findings, cache);
  });
  const removedIn = (layer: string): string[] =>
    documents([`${layer}/${REMOVED_FILE}`], 'removed')[0]?.data.removed ?? [];
  const resultsIn = (layer: string): DatasetResults[] =>
    documents([`${layer}/${RESULTS_FILE}`], 'results')[0]?.data.datasets ?? [];
  const profiles = documents(layout.profiles, 'profile').filter(({ data }) => data.fields);
  return {
    root,
    config,
    entities: contents.flatMap(({ entity }) => entity ?? []),
    docs: contents.flatMap(({ docs }) => docs ?? []),
    removed: new Map(layout.layersWithRemoved.map((layer) => [layer, removedIn(layer)])),
    profiles: new Map(profiles.map((profile) => [profile.data.dataset, profile])),
    usage: new Map(documents(layout.usage, 'usage').map((usage) => [usage.data.dataset, usage])),
    results: new Map(layout.layersWithResults.map((layer) => [layer, resultsIn(layer)])),
    reviews: documents(layout.reviews, 'review'),
    schemas: new Set(layout.schemas),
    findings,
    reader,
  };
}

function loadContent(layoutFile: LayoutFile, reader: FileReader, findings: Finding[], cache?: ParseCache): FileContent {
  const own: Finding[] = [];
  const content = reader.read(layoutFile.file, own, (source, found) => readContent(layoutFile, source, found, cache));
  const foreign = layoutFile.layer === HAND_WRITTEN && foreignFileWarning(layoutFile, content, own);
  for (const finding of foreign ? [foreign] : own) findings.push(finding);
  if (foreign) return {};
  return content ?? (isYamlFile(layoutFile.file) ? { entity: unreadableEntity(layoutFile) } : {});
}

function loadConfig(reader: FileReader, findings: Finding[]): Document<CatalogConfig> {
  const entries = reader.tree.list('');
  const [first, second] = CONFIG_FILES.flatMap((name) => entries.filter((entry) => entry.name === name));
  const file = first?.name ?? CONFIG_FILES[0];
  if (second) {
    const problem = `This file is not read, as there is also a ${file}.`;
    findings.push({ rule: FILE_RULES.ignored, location: startOf(second.name), problem, fix: 'Keep one of the two.' });
  }
  if (first?.type === 'link') findings.push(linkRefused(file));
  const config = first?.type === 'link' ? undefined : reader.read(file, findings, readConfig);
  return config ?? new Document(new SourceText(file, ''), { format: FORMAT });
}

interface CachedRead {
  /** Undefined when the file could not be decoded, or only by a guess. */
  readonly text: string | undefined;
  readonly value: unknown;
  readonly findings: readonly Finding[];
}

/** Reads each file of a tree once, so that a catalog that differs in a few files costs only those. */
class FileReader {
  readonly tree: Tree;
  readonly #results: Map<string, CachedRead>;

  constructor(tree: Tree, results = new Map<string, CachedRead>()) {
    this.tree = tree;
    this.#results = results;
  }

  /** A reader of `tree` that reuses this reader's results, except for the `changed` files. */
  over(tree: Tree, changed: Iterable<string>): FileReader {
    const results = new Map(this.#results);
    for (const file of changed) results.delete(file);
    return new FileReader(tree, results);
  }

  /** The files already read whose text may be different in `tree`. */
  changedIn(tree: Tree): string[] {
    const isSame = (file: string, { text }: CachedRead): boolean => {
      const now = unlessUnreadable([], () => tree.read(file));
      return now !== undefined && !now.warning && now.source.text === text;
    };
    return [...this.#results].filter(([file, cached]) => !isSame(file, cached)).map(([file]) => file);
  }

  /**
   * The result of `parse` for a file, or undefined when it is unreadable. It is cached by path, so each file must
   * always be given the same `parse`.
   */
  read<T>(file: string, findings: Finding[], parse: (source: SourceText, findings: Finding[]) => T): T | undefined {
    const cached = this.#results.get(file) ?? this.#parse(file, parse);
    this.#results.set(file, cached);
    for (const finding of cached.findings) findings.push(finding);
    return cached.value as T | undefined;
  }

  #parse(file: string, parse: (source: SourceText, findings: Finding[]) => unknown): CachedRead {
    const findings: Finding[] = [];
    let text: string | undefined;
    const value = unlessUnreadable(findings, () => {
      const { source, warning } = this.tree.read(file);
      if (warning) findings.push(warning);
      else text = source.text;
      return parse(source, findings);
    });
    return { text, value, findings };
  }
}
