import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { cacheFile } from '../../core/store/cache-folder.ts';
import { isS3 } from '../../lib/records/s3/url.ts';
import { settingProblems } from '../../lib/records/settings.ts';

/** Throws a usage error when the source given by a command's arguments and flags has an invalid setting. */
export function refuseWrongFlags(source: CrawlSource): void {
  const [wrong] = settingProblems(source);
  if (wrong) throw new UsageError(`${wrong.problem} ${wrong.fix}`);
}

/** The sources in catalog.yaml. It throws if the file has any error, because loading drops invalid settings. */
export function configuredSources(catalog: Catalog): CrawlSource[] {
  const { config, findings } = catalog.stored;
  const { file } = config.source;
  if (findings.some(({ rule, location }) => rule.severity === 'error' && location.file === file))
    throw new InputError(`${file} has errors. Run "fieldbook validate" to see them.`);
  const { sources = [] } = config.data;
  for (const source of sources) refuseIfUnusable(source, catalog);
  return sources;
}

/** Throws an error that names the line when a source in catalog.yaml has an invalid setting. */
export function refuseIfUnusable(source: CrawlSource, { stored: { config } }: Catalog): void {
  const [wrong] = settingProblems(source);
  if (!wrong) return;
  const { file, line, column } = config.locate(source, wrong.key);
  throw new InputError(`${file}:${line}:${column}  ${wrong.problem} ${wrong.fix}`);
}

// The paths given on the command line are specific to this machine, so they are kept in the cache and not in the
// catalog.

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
    // The dataset is stored with the source, so that crawling it again does not depend on the working folder.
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

/** The warning for a crawl in which a source has no `samples` setting, of its own or from the catalog. */
export function unsetSamplesWarning(sources: readonly CrawlSource[], { config, stored }: Catalog): string[] {
  if (config.samples || sources.every(({ samples }) => samples)) return [];
  return [
    `Warning: every value that does not look personal is stored, and some personal data will be missed. Add the line "samples: shared" to ${stored.config.source.file} to store only values that many people share, or "samples: all" to go on as now.`,
  ];
}
