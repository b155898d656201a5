import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { InputError } from '../model/errors.ts';
import { toSlug } from '../model/ids.ts';
import { KIND_INFO, type Kind } from '../model/kinds.ts';
import { formatBytes, LIMITS } from '../model/limits.ts';
import { quote } from '../model/text.ts';
import { refuseIfOutOfBounds } from './confinement.ts';
import type { FileEdits } from './file-edits.ts';
import type { StoredCatalog } from './load.ts';
import { commitFiles, refuseLinks } from './transaction.ts';
import { stringifyYaml } from './yaml/stringify.ts';

/** Where a catalog's layers are kept. */
export type LayerStore = Pick<StoredCatalog, 'root' | 'unsaved'>;

/**
 * Makes a generated layer hold `files`, which are keyed by their paths in the catalog. Returns false when it already
 * had these contents. `edits` are saved in the same step.
 */
export function writeLayer(
  store: LayerStore,
  layer: string,
  files: ReadonlyMap<string, string>,
  edits?: FileEdits,
): boolean {
  const { root, unsaved } = store;
  const present = readLayer(store, layer);
  const changes = new Map<string, string | undefined>([...files].filter(([file, text]) => present.get(file) !== text));
  for (const file of present.keys()) if (!files.has(file)) changes.set(file, undefined);
  if (unsaved) {
    const edited = edits?.changes() ?? new Map<string, undefined>();
    refuseLinks(root, [...edited.keys(), ...changes.keys()]);
    for (const [file, bytes] of edited) unsaved.set(file, bytes);
    for (const [file, text] of changes) unsaved.set(file, text === undefined ? undefined : Buffer.from(text));
  } else if (edits) edits.save(changes);
  else commitFiles(root, changes);
  return changes.size > 0;
}

/** Like `writeLayer`, but keeps the layer's other files. */
export function updateLayer(store: LayerStore, layer: string, files: ReadonlyMap<string, string>): boolean {
  return writeLayer(store, layer, new Map([...readLayer(store, layer), ...files]));
}

export function readLayer({ root, unsaved }: LayerStore, layer: string): Map<string, string> {
  const folder = join(root, layer);
  refuseIfOutOfBounds(folder);
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  const paths = entries
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map((entry) => join(entry.parentPath, entry.name));
  // git may have checked the files out with CRLF.
  const texts = new Map(
    paths.map((path) => [
      relative(root, path).replaceAll('\\', '/'),
      readFileSync(path, 'utf8').replaceAll('\r\n', '\n'),
    ]),
  );
  for (const [file, bytes] of unsaved ?? []) {
    if (!file.startsWith(`${layer}/`)) continue;
    if (bytes) texts.set(file, Buffer.from(bytes).toString());
    else texts.delete(file);
  }
  return texts;
}

/** The path and the text of an entity's file in a generated layer. */
export function generatedFile(
  layer: string,
  kind: Kind,
  id: string,
  spec: object,
  flowLevel?: number,
): [file: string, text: string] {
  const { folder, singular } = KIND_INFO[kind];
  const name = toSlug(id);
  const header = `# Generated, so edits here are lost. What you write in ${folder}/${id}.yaml wins.\n`;
  const text = header + stringifyYaml({ id: name === id ? undefined : id, ...spec }, flowLevel);
  if (Buffer.byteLength(text) > LIMITS.fileBytes) {
    throw new InputError(
      `The file of the ${singular} ${quote(id)} would pass the limit of ${formatBytes(LIMITS.fileBytes)}, so nothing was written.`,
    );
  }
  return [`${layer}/${folder}/${name}.yaml`, text];
}
