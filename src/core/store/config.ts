import { type CatalogConfig, FORMAT } from '../format/config.ts';
import { type Finding, UnreadableFile } from '../model/finding.ts';
import { type Document, parseMapping, readDocument } from './document.ts';
import { PACKAGE_NAME, PACKAGE_VERSION } from './package.ts';
import { FILE_RULES } from './rules.ts';
import type { Source } from './source.ts';
import { scalarAt } from './yaml/nodes.ts';

export const CONFIG_FILES = ['catalog.yaml', 'catalog.yml'] as const;

export function readConfig(source: Source, findings: Finding[]): Document<CatalogConfig> {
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
