import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { cacheFile } from '../../core/store/cache-folder.ts';
import { isS3 } from '../../lib/records/s3/url.ts';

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
