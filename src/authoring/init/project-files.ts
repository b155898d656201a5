import { basename, posix } from 'node:path';
import { KIND_INFO, KINDS } from '../../core/model/kinds.ts';
import { shellWord } from '../../core/model/text.ts';
import { CATALOG_FOLDER } from '../../core/store/find-catalog.ts';
import { PACKAGE_NAME } from '../../core/store/package.ts';
import { addToJson, type JsonAddition, valueInJson } from './edit-json.ts';
import { installedFrom } from './installed-from.ts';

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
