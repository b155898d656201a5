import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type CatalogConfig, FORMAT } from '../format/config.ts';
import { InputError } from '../model/errors.ts';
import { type Finding, UnreadableFile } from '../model/finding.ts';
import { type Document, parseMapping, readDocument } from './document.ts';
import { PACKAGE_NAME, PACKAGE_VERSION } from './package.ts';
import { FILE_RULES } from './rules.ts';
import type { SourceText } from './source.ts';
import { scalarAt } from './yaml/nodes.ts';

export const CATALOG_FOLDER = 'catalog';
export const CONFIG_FILES = ['catalog.yaml', 'catalog.yml'] as const;

export function isCatalog(folder: string): boolean {
  return CONFIG_FILES.some((name) => existsSync(join(folder, name)));
}

/** `folder` and each folder above it. */
export function* foldersUpFrom(folder: string): Generator<string> {
  for (let current = resolve(folder); ; current = dirname(current)) {
    yield current;
    if (dirname(current) === current) return;
  }
}

/** The absolute path of the catalog: the one given, or else the nearest to the working folder. */
export function findCatalog(given: string | undefined): string {
  const folders = given === undefined ? [...foldersUpFrom('.')] : [resolve(given)];
  const found = folders.flatMap((folder) => [folder, join(folder, CATALOG_FOLDER)]).find(isCatalog);
  if (found !== undefined) return found;
  throw new InputError(
    given === undefined
      ? 'There is no catalog/catalog.yaml here or in a folder above. Run "fieldbook init" to start one, or pass --catalog DIR.'
      : `There is no catalog.yaml in ${given}. Check the path, or run "fieldbook init" to start a catalog.`,
  );
}

export function readConfig(source: SourceText, findings: Finding[]): Document<CatalogConfig> {
  const root = parseMapping(source, findings);
  const format = scalarAt(root, 'format');
  if (format && Number(format.text) > FORMAT) {
    throw new UnreadableFile({
      rule: FILE_RULES.newerFormat,
      location: source.locate(format.offset),
      problem: `This catalog has format ${format.text}, and Fieldbook ${PACKAGE_VERSION} reads up to format ${FORMAT}.`,
      fix: `Upgrade ${PACKAGE_NAME} to a newer release.`,
    });
  }
  return readDocument(source, root, 'catalog', findings);
}
