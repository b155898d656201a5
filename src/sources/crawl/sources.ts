import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { settingProblems } from './plan.ts';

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
