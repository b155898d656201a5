import { realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { InputError } from '../../../core/model/errors.ts';
import { kindOfFolder } from '../../../core/model/kinds.ts';
import { GENERATED } from '../../../core/store/layout.ts';
import { findSchemaFiles } from '../../json-schema/source-file.ts';
import type { AspectChange } from '../aspect-store.ts';
import { isMapping } from '../shape.ts';
import { readDatasets } from './datasets.ts';
import { readForms } from './forms.ts';
import { readGlossary } from './glossary.ts';
import { DatahubFile, type ReadContext } from './input-file.ts';
import { readProperties } from './properties.ts';
import { isProposal, readProposals } from './proposals.ts';

const KNOWN =
  'The known formats are glossary, forms, structured-property and dataset YAML, and MCP and MCE JSON. An .avsc file is read through the "schema.file" of a dataset.';

interface Inputs {
  readonly files: number;
  readonly changes: readonly AspectChange[];
}

/**
 * Reads the paths in the order given, and a folder's files by name. Folders are searched without the catalog's own
 * files, which are in `root`.
 */
export function readInputs(paths: readonly string[], root: string, context: ReadContext): Inputs {
  const catalog = realpathSync(root);
  const read: AspectChange[][] = [];
  for (const [path, isNamed] of paths.flatMap((given) => findSchemaFiles([given]))) {
    const [folder = ''] = relative(catalog, path).split(sep);
    if (!isNamed && (folder === GENERATED || kindOfFolder(folder))) continue;
    const shown = relative('.', path).startsWith('..') ? path : relative('.', path);

    const file = /\.(ya?ml|json)$/i.test(path) ? new DatahubFile(shown, context) : undefined;
    const reader = file && readerFor(file.data);
    if (file && reader) read.push(reader(file));
    else if (isNamed) throw new InputError(`${shown}:1:1  This is in none of DataHub's formats. ${KNOWN}`);
    else context.omissions.add('files in no known format', shown);
  }
  if (read.length === 0)
    throw new InputError(`No file in ${paths.join(', ')} is in one of DataHub's formats. ${KNOWN}`);
  return { files: read.length, changes: read.flat() };
}

function readerFor(data: unknown): ((file: DatahubFile) => AspectChange[]) | undefined {
  const entries = [data].flat().filter(isMapping);
  const has = (...keys: string[]): boolean => entries.some((entry) => keys.some((key) => key in entry));
  const says = (key: string, pattern: RegExp): boolean => entries.some((entry) => pattern.test(String(entry[key])));
  if (entries.some(isProposal) || (Array.isArray(data) && data.length === 0)) return readProposals;
  if (isMapping(data) && (Array.isArray(data.nodes) || Array.isArray(data.terms)) && has('version', 'owners', 'source'))
    return readGlossary;
  if (says('urn', /^urn:li:dataset:/) || (has('platform') && (has('id') || Array.isArray(data)))) return readDatasets;
  if (has('prompts') || says('urn', /^urn:li:form:/) || says('type', /^(COMPLETION|VERIFICATION)$/i)) return readForms;
  if (has('entity_types', 'qualified_name', 'allowed_values') || says('urn', /^urn:li:structuredProperty:/))
    return readProperties;
  if (!Array.isArray(data) || !has('id')) return undefined;
  if (has('entities', 'actors')) return readForms;
  return says('type', /^(string|rich_text|number|date|urn)$/i) ? readProperties : undefined;
}
