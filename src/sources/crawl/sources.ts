import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { cacheFile } from '../../core/store/cache-folder.ts';
import { isS3 } from '../../lib/records/s3/url.ts';
import { settingProblems } from '../../lib/records/settings.ts';

/** `source` is what a command's arguments and flags say. */
export function refuseWrongFlags(source: CrawlSource): void {
  const [wrong] = settingProblems(source);
  if (wrong) throw new UsageError(`${wrong.problem} ${wrong.fix}`);
}

/** The sources of catalog.yaml. An invalid setting is dropped in loading, so any error there could change them. */
export function configuredSources(catalog: Catalog): CrawlSource[] {
  const { config, findings } = catalog.stored;
  const { file } = config.source;
  if (findings.some(({ rule, location }) => rule.severity === 'error' && location.file === file))
    throw new InputError(`${file} has errors. Run "fieldbook validate" to see them.`);
  const { sources = [] } = config.data;
  for (const source of sources) refuseIfUnusable(source, catalog);
  return sources;
}

/** `source` is one of catalog.yaml's. */
export function refuseIfUnusable(source: CrawlSource, { stored: { config } }: Catalog): void {
  const [wrong] = settingProblems(source);
  if (!wrong) return;
  const { file, line, column } = config.locate(source, wrong.key);
  throw new InputError(`${file}:${line}:${column}  ${wrong.problem} ${wrong.fix}`);
}

// Where a dataset was crawled from by hand is a fact about this machine, so it is kept out of the catalog.

function sourcesFile(root: string): string {
  return cacheFile(root, 'sources', '.json');
}

/** The files that each dataset was last crawled from on the command line, by its id. */
export function recentSources(root: string): Map<string, CrawlSource> {
  try {
    return new Map(JSON.parse(readFileSync(sourcesFile(root), 'utf8')) as [string, CrawlSource][]);
  } catch {
    return new Map();
  }
}

export function rememberSources(root: string, datasets: readonly { id: string; source: CrawlSource }[]): void {
  const sources = recentSources(root);
  for (const { id, source } of datasets) {
    const paths = [source.path].flat();
    // With its dataset named, it does not depend on the folder that the command was run in.
    const named = source.splitBy === undefined && datasets.length === 1 ? { dataset: id } : {};
    if (paths.includes('-')) sources.delete(id);
    else sources.set(id, { ...source, ...named, path: paths.map((path) => (isS3(path) ? path : resolve(path))) });
  }
  try {
    writeFileAtomically(sourcesFile(root), JSON.stringify([...sources]));
  } catch {
    // A home folder that cannot be written must not fail a crawl.
  }
}
