import { type Finding, startOf } from '../model/finding.ts';
import { KIND_INFO, KINDS, type Kind, kindHas, kindOfFolder } from '../model/kinds.ts';
import { closest } from '../model/suggest.ts';
import { compareText, listOf, quote } from '../model/text.ts';
import { CONFIG_FILES } from './find-catalog.ts';
import { cannotOpen } from './read-file.ts';
import { FILE_RULES } from './rules.ts';
import { pathIn, type Tree, type TreeEntry } from './tree.ts';

export const GENERATED = 'generated';
export const REMOVED_FILE = 'removed.yaml';
export const RESULTS_FILE = 'results.yaml';
export const SCHEMAS = 'schemas';
export const EVENTS_FOLDER = 'events';
export const EVENTS_LAYER = `${GENERATED}/${EVENTS_FOLDER}`;
export const CRAWL_LAYER = `${GENERATED}/crawl`;
export const PROFILES = `${CRAWL_LAYER}/profiles`;
export const USAGE_LAYER = `${GENERATED}/usage`;
/** What the folder of each `import warehouse` starts with. */
export const WAREHOUSE_FOLDER = 'warehouse';
export const REVIEWS = 'reviews';

/** The name of the hand-written layer. A generated layer is named after its folder, such as `generated/dbt-shop`. */
export const HAND_WRITTEN = '';

/** The layer of entities that have no file, being worked out from others. */
export const DERIVED = 'derived';

const KIND_FOLDERS = [...new Set(KINDS.map((kind) => KIND_INFO[kind].folder))];
const RESERVED_FOLDERS = new Set([EVENTS_FOLDER]);
const CATALOG_FILE = /\.(ya?ml|mdx?)$/i;
const NEARLY_CATALOG_FILE = /\.(json|markdown|yam|ymal|yaml\.txt|yml\.txt)$|^[^.]+$/i;

export interface LayoutFile {
  /** Relative to the catalog folder, with forward slashes. */
  readonly file: string;
  readonly layer: string;
  /** The kind of its folder. */
  readonly kind: Kind;
}

export interface Layout {
  readonly files: LayoutFile[];
  /** The folders of the generated layers that have a list of removed entities. */
  readonly layersWithRemoved: string[];
  /** Those that have results of checks. */
  readonly layersWithResults: string[];
  readonly profiles: string[];
  readonly usage: string[];
  readonly reviews: string[];
  readonly schemas: string[];
}

/** Finds the catalog's files, in a fixed order. Links are never followed: one could publish any file on the machine. */
export function scanLayout(tree: Tree, findings: Finding[]): Layout {
  const layout: Layout = {
    files: [],
    layersWithRemoved: [],
    layersWithResults: [],
    profiles: [],
    usage: [],
    reviews: [],
    schemas: [],
  };
  const ignore = (file: string, problem: string, fix: string): void => {
    findings.push({ rule: FILE_RULES.ignored, location: startOf(file), problem, fix });
  };

  function entriesOf(folder: string): { entry: TreeEntry; file: string }[] {
    try {
      return tree
        .list(folder)
        .filter(({ name }) => !name.startsWith('.'))
        .sort((a, b) => compareText(a.name, b.name))
        .map((entry) => ({ entry, file: pathIn(folder, entry.name) }));
    } catch (error) {
      findings.push(cannotOpen(folder, error));
      return [];
    }
  }

  // The folder of an opt-in kind may be older than the kind, and hold other things.
  const mayBeForeign = (layer: string, kind?: Kind): boolean =>
    layer === HAND_WRITTEN && kind !== undefined && kindHas(kind, 'isOptIn');
  const refuseLink = (file: string, layer: string, kind?: Kind): void => {
    findings.push({ ...linkRefused(file), ...(mayBeForeign(layer, kind) && { rule: FILE_RULES.ignored }) });
  };

  function scanKind(folder: string, layer: string, kind: Kind): void {
    for (const { entry, file } of entriesOf(folder)) {
      if (entry.type === 'link') refuseLink(file, layer, kind);
      else if (entry.type === 'folder') scanKind(file, layer, kind);
      else if (entry.type === 'file' && CATALOG_FILE.test(entry.name)) layout.files.push({ file, layer, kind });
      else if (NEARLY_CATALOG_FILE.test(entry.name) && !mayBeForeign(layer, kind)) {
        ignore(file, 'This file is not read.', 'End its name with .yaml, .yml, .md or .mdx.');
      }
    }
  }

  function scanLayer(layer: string): void {
    for (const { entry, file } of entriesOf(layer)) {
      const kind = kindOfFolder(entry.name);
      const isLayer = file === GENERATED || (layer === GENERATED && entry.type !== 'file');
      if (entry.type === 'link' && (kind || isLayer)) refuseLink(file, layer, kind);
      else if (entry.type !== 'folder') {
        if (layer === HAND_WRITTEN) noteStrayFile(file);
        else if (entry.type === 'file' && entry.name === REMOVED_FILE) layout.layersWithRemoved.push(layer);
        else if (entry.type === 'file' && entry.name === RESULTS_FILE) layout.layersWithResults.push(layer);
      } else if (kind) scanKind(file, layer, kind);
      else if (file === PROFILES) layout.profiles.push(...filesIn(file, '.yaml'));
      else if (file === USAGE_LAYER) layout.usage.push(...filesIn(file, '.yaml'));
      else if (file === REVIEWS) layout.reviews.push(...filesIn(file, '.yaml'));
      else if (entry.name === SCHEMAS && layer.startsWith(`${GENERATED}/`))
        layout.schemas.push(...filesIn(file, '.json'));
      else if (isLayer) scanLayer(file);
      else if (layer === HAND_WRITTEN) noteStrayFolder(file);
    }
  }

  function filesIn(folder: string, ending: string): string[] {
    return entriesOf(folder).flatMap(({ entry, file }) => (entry.type === 'file' && file.endsWith(ending) ? file : []));
  }

  function noteStrayFile(file: string): void {
    if (!/\.ya?ml$/i.test(file) || CONFIG_FILES.some((name) => name === file)) return;
    ignore(file, "This file is not read, as it is in no kind's folder.", 'Move it to one, such as datasets/.');
  }

  function noteStrayFolder(folder: string): void {
    if (RESERVED_FOLDERS.has(folder)) return;
    const meant = closest(folder, KIND_FOLDERS);
    const stray = entriesOf(folder).find(({ file }) => (meant ? CATALOG_FILE : /\.ya?ml$/i).test(file));
    if (!stray) return;
    const fix = meant ? `Did you mean ${quote(meant)}?` : `The folders are ${listOf(KIND_FOLDERS)}.`;
    ignore(stray.file, `Files in the folder ${quote(folder)} are not read.`, fix);
  }

  scanLayer(HAND_WRITTEN);
  return layout;
}

export function linkRefused(file: string): Finding {
  return {
    rule: FILE_RULES.unreadable,
    location: startOf(file),
    problem: 'This is a symbolic link, and links are not followed.',
    fix: 'Put the file or folder itself here.',
  };
}
