import { readFileSync } from 'node:fs';
import { basename, join, posix, resolve } from 'node:path';
import {
  applyEdits,
  findNodeAtLocation,
  getNodeValue,
  type JSONPath,
  modify,
  type Node,
  type ParseError,
  parseTree,
  stripComments,
} from 'jsonc-parser';
import { KIND_INFO, KINDS } from '../../core/model/kinds.ts';
import { shellWord } from '../../core/model/text.ts';
import { CATALOG_FOLDER } from '../../core/store/find-catalog.ts';
import { PACKAGE_NAME, packagePath } from '../../core/store/package.ts';
import { posixRelative } from '../../core/store/paths.ts';

export interface ProjectFile {
  readonly path: string;
  /** The content that it should have, given what it has now; undefined when that cannot be edited. */
  update(existing: string | undefined): string | undefined;
}

function jsonFile(path: string, additions: (existing: string) => JsonAddition[]): ProjectFile {
  return { path, update: (existing = '') => addToJson(existing, additions(existing)) };
}

export function packageJson(
  project: string,
  catalogPath: string,
  packageSpec: string | undefined,
  notes: string[],
): ProjectFile {
  const flag = catalogPath === CATALOG_FOLDER ? '' : ` --catalog ${shellWord(catalogPath)}`;
  return jsonFile('package.json', (existing) => {
    const listed = ['dependencies', 'devDependencies']
      .map((key) => valueInJson(existing, [key, PACKAGE_NAME]))
      .find(Boolean);
    const spec = String(listed ?? packageSpec ?? installedFrom(project));
    if (/^(git\+)?file:(?!(?:\.\/)?[^./])/.test(spec)) {
      notes.push(
        `package.json takes Fieldbook from ${spec}, which CI cannot reach. Before you push, run "npm install" with a git URL, or with a tarball that is committed.`,
      );
    }
    const name = basename(project)
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .replace(/^-|-$/g, '');
    const identity: JsonAddition[] = [
      [['name'], name || 'data-catalog'],
      [['private'], true],
    ];
    return [
      ...(existing === '' ? identity : []),
      [['scripts', 'fieldbook'], `fieldbook${flag}`],
      ...(listed ? [] : [[['devDependencies', PACKAGE_NAME], spec] satisfies JsonAddition]),
    ];
  });
}

export function gitignore(): ProjectFile {
  return {
    path: '.gitignore',
    update(existing = '') {
      const newline = existing.includes('\r\n') ? '\r\n' : '\n';
      const bare = (line: string): string => line.trim().replace(/^\/|\/$/g, '');
      const present = new Set(existing.split('\n').map(bare));
      const missing = ['node_modules/', '/site/', '*.duckdb'].filter((line) => !present.has(bare(line)));
      const gap = missing.length > 0 && /[^\n]$/.test(existing) ? newline : '';
      return existing + gap + missing.map((line) => line + newline).join('');
    },
  };
}

/** Completion and hover help in VS Code, through the YAML extension and the format's schemas. */
export function editorFiles(catalogPath: string): ProjectFile[] {
  const schema = (name: string, glob: string): JsonAddition => [
    ['yaml.schemas', `./node_modules/${PACKAGE_NAME}/schemas/${name}.json`],
    ['yaml', 'yml'].map((ending) => posix.join(catalogPath, `${glob}.${ending}`)),
  ];
  const schemas = KINDS.map((kind) => {
    const { folder } = KIND_INFO[kind];
    return schema(folder === 'glossary' ? folder : kind, `${folder}/**/*`);
  });
  const extension = 'redhat.vscode-yaml';
  return [
    jsonFile('.vscode/settings.json', () => [schema('catalog', 'catalog'), ...schemas]),
    jsonFile('.vscode/extensions.json', (existing) => {
      const recommended = valueInJson(existing, ['recommendations']);
      if (!Array.isArray(recommended)) return [[['recommendations'], [extension]]];
      return recommended.includes(extension) ? [] : [[['recommendations', recommended.length], extension]];
    }),
  ];
}

type JsonAddition = readonly [path: JSONPath, value: unknown];

const BOM = '\ufeff';

function parseObject(text: string): Node | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(text.replace(BOM, ' '), errors, { allowTrailingComma: true });
  return errors.length === 0 && root?.type === 'object' ? root : undefined;
}

function valueInJson(text: string, path: JSONPath): unknown {
  const root = parseObject(text);
  const node = root && findNodeAtLocation(root, path);
  return node && getNodeValue(node);
}

/**
 * Adds the values that are absent, keeping the file's comments, indentation and line ends.
 * Returns undefined when the file is not an object that they fit into.
 */
function addToJson(original: string, additions: readonly JsonAddition[]): string | undefined {
  const bom = original.startsWith(BOM) ? BOM : '';
  let text = original.slice(bom.length).trim() === '' ? '{}\n' : original.slice(bom.length);
  if (!parseObject(text)) return undefined;
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length };
  // Added at the end, a key would come between the last one and the comment on its line.
  const getInsertionIndex = stripComments(text) === text ? undefined : () => 0;
  for (const [path, value] of additions) {
    if (!canHold(valueInJson(text, path.slice(0, -1)), path.at(-1))) return undefined;
    if (valueInJson(text, path) === undefined)
      text = applyEdits(text, modify(text, path, value, { formattingOptions, getInsertionIndex }));
  }
  return bom + text;
}

/** A key needs an object and a position an array. A holder that is missing will be made. */
function canHold(holder: unknown, step: string | number | undefined): boolean {
  if (holder === undefined) return true;
  return typeof holder === 'object' && holder !== null && Array.isArray(holder) === (typeof step === 'number');
}

/**
 * An npm specifier that gets this same Fieldbook into `project`. A bare version would not do: the package is on no
 * registry, so npm would fail, or fetch a stranger's package of the same name.
 */
function installedFrom(project: string): string {
  const installer = packagePath('..', '..');
  const resolved = lockedSource(join(installer, 'node_modules', '.package-lock.json'));
  if (resolved !== undefined && !resolved.startsWith('file:')) return resolved.replace(/(https?:\/\/)[^/]*@/, '$1');
  const path = resolved === undefined ? packagePath() : resolve(installer, resolved.slice('file:'.length));
  return `file:${posixRelative(project, path)}`;
}

function lockedSource(lockfile: string): string | undefined {
  try {
    const { packages } = JSON.parse(readFileSync(lockfile, 'utf8')) as {
      packages: Record<string, { resolved?: string }>;
    };
    return packages[`node_modules/${PACKAGE_NAME}`]?.resolved;
  } catch {
    return undefined;
  }
}
