import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/model/errors.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import type { Manifest } from '../../sources/dbt/artifacts.ts';
import { dbtImports, importedProjects, isImportOf } from './projects.ts';

const MANIFEST = 'manifest.json';
const ARTIFACTS = [MANIFEST, 'catalog.json', 'run_results.json', 'sources.json'];
const TOKEN_VARIABLE = 'DBT_ARTIFACTS_TOKEN';
const TIMEOUT_MS = 10 * 60_000;

export interface Fetched {
  readonly project: string;
  readonly folder: string;
  readonly files: readonly string[];
}

/** Copies the artifacts at a URL or in a folder to where `sync` reads those of their project. */
export async function fetchArtifacts(stored: StoredCatalog, location: string): Promise<Fetched> {
  const read = /^\w[\w+]+:\/\//.test(location) ? downloaderOf(location) : readerOf(location);
  const contents = await Promise.all(ARTIFACTS.map(read));
  const name = projectNameIn(contents[0], location);
  const projects = importedProjects(stored);
  const project = projects.find((one) => one.name === name);
  if (!project) {
    const imported = listOf(projects.map((one) => quote(one.name))) || 'no project of this repository';
    throw new InputError(`These artifacts are of the dbt project ${quote(name)}, and the catalog imports ${imported}.`);
  }
  const path = dbtImports(stored).find((one) => isImportOf(project, one)) ?? project.target;
  const folder = path === project.folder ? join(path, 'target') : path.replace(/[/\\]manifest\.json$/, '');
  for (const [index, file] of ARTIFACTS.entries()) {
    const bytes = contents[index];
    if (bytes) writeFileAtomically(join(folder, file), bytes);
    // A file from another run would be read together with this manifest.
    else rmSync(join(folder, file), { force: true });
  }
  return { project: name, folder, files: ARTIFACTS.filter((_, index) => contents[index]) };
}

type Read = (file: string) => Promise<Buffer | undefined>;

function readerOf(folder: string): Read {
  return async (file) => (existsSync(join(folder, file)) ? readFileSync(join(folder, file)) : undefined);
}

function downloaderOf(location: string): Read {
  const base = URL.parse(location);
  const isLocal = base?.protocol === 'http:' && ['127.0.0.1', 'localhost', '[::1]'].includes(base.hostname);
  if (!base || (base.protocol !== 'https:' && !isLocal) || base.username || base.password) {
    throw new InputError(
      `Artifacts are read from a folder, or from an https:// URL with no password in it. Put a token in ${TOKEN_VARIABLE}, or copy them to a folder first.`,
    );
  }
  const token = process.env[TOKEN_VARIABLE]?.trim();
  return async (file) => {
    const url = new URL(base);
    url.pathname = `${base.pathname.replace(/(\/manifest\.json|\/)$/, '')}/${file}`;
    // The query may be a signature.
    const shown = url.origin + url.pathname;
    let response: Response;
    try {
      // fetch drops the token when a redirect leads to another host.
      const headers = token ? { authorization: `Bearer ${token}` } : undefined;
      response = await fetch(url, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
      if (response.ok) return Buffer.from(await response.arrayBuffer());
    } catch {
      throw new InputError(`${shown} cannot be downloaded. Check the address, and run the command again.`);
    }
    // S3 answers 403 for a missing file, and a site of dbt's docs has only the first two.
    if (response.status === 404 || (response.status === 403 && ARTIFACTS.indexOf(file) > 1)) return undefined;
    throw new InputError(
      `${shown} answered ${response.status}. Check the address, and the token in ${TOKEN_VARIABLE}.`,
    );
  };
}

function projectNameIn(manifest: Buffer | undefined, location: string): string {
  try {
    const name = (JSON.parse(new TextDecoder().decode(manifest)) as Manifest).metadata.project_name;
    if (name) return name;
  } catch {
    // The advice is the same for no file, and for a log-in page in its place.
  }
  throw new InputError(
    `${location.replace(/\?.*/, '')} has no ${MANIFEST} of dbt 1.6 or later. Give the folder or URL that holds production's.`,
  );
}
