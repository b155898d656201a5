import { posix } from 'node:path';
import type { Specs } from '../format/specs.ts';
import type { Finding } from '../model/finding.ts';
import { idProblem, toId } from '../model/ids.ts';
import type { Kind } from '../model/kinds.ts';
import { quote } from '../model/text.ts';
import { Document, parseMapping, readDocument } from './document.ts';
import type { LayoutFile } from './layout.ts';
import type { ParseCache } from './parse-cache.ts';
import { unlessUnreadable } from './read-file.ts';
import { FILE_RULES } from './rules.ts';
import { SourceText } from './source.ts';
import { scalarAt } from './yaml/nodes.ts';

/** What one file says about one entity. */
export interface EntityFile<K extends Kind = Kind> extends LayoutFile {
  readonly kind: K;
  readonly id: string;
  readonly document: Document<Specs[K]>;
  /** Nothing but the id is known. The entity still exists, so that references to it are not reported too. */
  readonly unreadable: boolean;
}

/** Long-form docs: a Markdown or MDX file from `start` on. */
export interface DocsFile extends LayoutFile {
  readonly source: SourceText;
  readonly start: number;
  readonly mdx: boolean;
}

export interface FileContent {
  readonly entity?: EntityFile;
  readonly docs?: DocsFile;
}

export const FRONT_MATTER = /^(---[ \t]*\n(?:[^\n]*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n|$)/;

export function isYamlFile(file: string): boolean {
  return /\.ya?ml$/i.test(file);
}

export function withoutEnding(file: string): string {
  return file.replace(/\.[^./]+$/, '');
}

export function defaultId(file: string): string {
  return posix.basename(withoutEnding(file)).normalize('NFC');
}

export function readContent(
  layoutFile: LayoutFile,
  source: SourceText,
  findings: Finding[],
  cache?: ParseCache,
): FileContent {
  if (isYamlFile(layoutFile.file)) return { entity: readEntity(layoutFile, source, findings, cache) };
  const [whole = '', yaml = ''] = FRONT_MATTER.exec(source.text) ?? [];
  const docs: DocsFile = { ...layoutFile, source, start: whole.length, mdx: /\.mdx$/i.test(layoutFile.file) };
  if (whole === '' && /^---[ \t]*\n\w+:/.test(source.text)) {
    findings.push({
      rule: FILE_RULES.syntax,
      location: source.locate(0),
      problem: 'The front matter that starts here never ends.',
      fix: 'Add a line of "---" after its last key.',
    });
    return { entity: unreadableEntity(layoutFile, source) };
  }
  if (/^(---)?\s*$/.test(yaml)) return { docs };
  // The opening "---" is valid YAML, and keeping it keeps every position true to the file.
  return { entity: readEntity(layoutFile, new SourceText(layoutFile.file, yaml), findings, cache), docs };
}

function readEntity(layoutFile: LayoutFile, source: SourceText, findings: Finding[], cache?: ParseCache): EntityFile {
  const parse = (): Document<Specs[Kind]> => {
    const root = parseMapping(source, findings);
    return readDocument(source, root, kindOf(layoutFile, scalarAt(root, 'kind')?.text), findings);
  };
  const document = unlessUnreadable(findings, () => cache?.document(source, findings, parse) ?? parse());
  if (!document) return unreadableEntity(layoutFile, source);
  const kind = kindOf(layoutFile, Reflect.get(document.data, 'kind'));
  const id = document.data.id?.normalize('NFC') ?? defaultId(layoutFile.file);
  const problem = idProblem(id);
  if (problem !== undefined) {
    findings.push({
      rule: FILE_RULES.invalidId,
      location: document.locate(document.data, 'id'),
      problem: `${quote(id)} cannot be an id: ${problem}.`,
      fix: `Write "id: ${toId(id)}", and put the full text in "name".`,
    });
  }
  return { ...layoutFile, kind, id, document, unreadable: false };
}

/** Stands in for a file that could not be parsed, with as much of its identity as a plain search finds. */
export function unreadableEntity(layoutFile: LayoutFile, source = new SourceText(layoutFile.file, '')): EntityFile {
  const id = topLevelValue(source, 'id') ?? defaultId(layoutFile.file);
  return {
    ...layoutFile,
    kind: kindOf(layoutFile, topLevelValue(source, 'kind')),
    id,
    document: new Document(source, {}),
    unreadable: true,
  };
}

function topLevelValue(source: SourceText, key: string): string | undefined {
  return new RegExp(`^${key}: +["']?([^"'#\\s]+)`, 'm').exec(source.text)?.[1];
}

function kindOf(layoutFile: LayoutFile, stated: string | undefined): Kind {
  return layoutFile.kind === 'glossaryTerm' && stated === 'glossaryNode' ? stated : layoutFile.kind;
}
