import { basename, dirname } from 'node:path';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError } from '../../core/model/errors.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { findFiles, type InputFile } from '../../lib/records/find-files.ts';
import { isS3 } from '../../lib/records/s3/url.ts';
import { planSource, type SourcePlan } from '../crawl/plan.ts';
import { refuseIfUnusable } from '../crawl/sources.ts';

export type CheckSettings = Pick<CrawlSource, 'dataset' | 'splitBy' | 'records'>;

interface Input {
  readonly file: InputFile;
  readonly plan: SourcePlan;
}

/** How to read each file: by `given`, then as the source in catalog.yaml that covers it, then by its place. */
export function inputsOf(
  files: readonly InputFile[],
  given: CheckSettings,
  catalog: Catalog,
  isDeclared: (name: string) => boolean,
): Input[] {
  const configured = configuredFiles(catalog);
  return files.map((file) => {
    const { source, dataset: crawledAs = file.dataset } = configured.get(file.path) ?? {};
    if (source) refuseIfUnusable(source, catalog);
    const { dataset, splitBy } = (given.dataset ?? given.splitBy) === undefined ? (source ?? {}) : given;
    const stem = basename(file.path).replace(/(\.[a-z]+)(\.(gz|gzip|zst|zstd))?$/i, '');
    const byPlace = [crawledAs, file.dataset, stem, basename(dirname(file.path))].find(isDeclared) ?? crawledAs;
    return {
      file: { ...file, dataset: byPlace },
      plan: planSource({ ...source, ...given, path: file.path, dataset, splitBy }, 0, []),
    };
  });
}

function configuredFiles({ config, stored }: Catalog): Map<string, { source: CrawlSource; dataset: string }> {
  const files = new Map<string, { source: CrawlSource; dataset: string }>();
  for (const source of config.sources ?? []) {
    const local = [source.path].flat().filter((path) => !isS3(path));
    try {
      for (const { path, dataset } of findFiles(local, stored.root, () => {})) files.set(path, { source, dataset });
    } catch (error) {
      // A source whose files are not on this machine covers none of those given.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return files;
}
