import type { Command } from 'commander';
import { UsageError } from '../../core/model/errors.ts';
import { keyOf, withField } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { formatNumber, listOf, quote, truncate } from '../../core/model/text.ts';
import { HEALTH_STATES } from '../../core/resolve/health.ts';
import type { Filters } from '../../lib/search/filters.ts';
import { FACETS } from '../../lib/search/index-format.ts';
import type { Result } from '../../lib/search/result.ts';
import { type Search, summaryOf } from '../../lib/search/search.ts';
import { openForReading } from '../open-catalog.ts';
import { catalogRoot, collect, example, wholeNumber } from '../options.ts';
import { note, print, printJson, table } from '../terminal.ts';

const EXCERPT_WIDTH = 80;

type Options = Filters & { limit: number; json?: boolean };

export function addSearch(program: Command): void {
  const search = program
    .command('search')
    .description('find entities and fields by name, or by a few words about them')
    .argument('<words...>', 'a name, some words, or a phrase in double quotes');
  for (const facet of FACETS) search.option(`--${facet} <id>`, `only hits of this ${facet}; can be repeated`, collect);
  search
    .option('--limit <number>', 'the most hits to print', wholeNumber(1, 100_000), 10)
    .option('--json', 'print the hits as a JSON array')
    .addHelpText('after', example('fieldbook search refunds by day --tier P0', `fieldbook search '"order_id"' --json`))
    .action(run);
}

async function run(words: string[], { limit, json, ...filters }: Options, command: Command): Promise<void> {
  if (words.join('').trim() === '') throw new UsageError('Give some words to search for.');
  const catalog = openForReading(catalogRoot(command));
  const { searchInMemory } = await import('../../site/search/pagefind.ts');
  const { stopIndexer } = await import('../../site/search/pagefind.ts');
  const search = await searchInMemory(catalog);
  await checkFilters(filters, search);
  // One more than is printed tells whether there are more.
  const answer = await search.ask(words.join(' '), { filters, enough: limit + 1 }).finally(stopIndexer);
  const results = await search.results(answer.hits.slice(0, limit));

  if (results.every(({ near }) => near)) note(summaryOf(answer));
  if (json) printJson(results.map(jsonOf));
  else if (results.length > 0) print(table(results.map(rowOf)));
  if (answer.hits.length > limit) note(`These are the first ${formatNumber(limit)}. Pass --limit for more.`);
}

async function checkFilters(filters: Filters, search: Search): Promise<void> {
  const { choices } = await search.ask('');
  for (const facet of FACETS) {
    const used = choices[facet].map(({ value }) => value);
    // That nothing is failing is an answer, and not a mistake in the question.
    const values: string[] = facet === 'health' && used.length > 0 ? [...HEALTH_STATES, 'old'] : used;
    const unknown = filters[facet]?.find((value) => !values.includes(value));
    if (unknown === undefined) continue;
    const inUse =
      values.length > 0
        ? `${values === used ? 'Those in use are' : 'It can be one of'} ${listOf(values, 'and', 10)}.`
        : `Leave out --${facet}.`;
    throw new UsageError(`Nothing has the ${facet} ${quote(unknown)}. ${didYouMean(unknown, values) ?? inUse}`);
  }
}

function jsonOf({ kind, id, name, field, tier, owners, deprecated, near, excerpt }: Result): object {
  return {
    kind,
    id,
    name,
    field: field ?? null,
    tier: tier ?? null,
    owners,
    deprecated,
    near,
    excerpt: excerpt.join(''),
  };
}

function rowOf(result: Result): string[] {
  const { field, tier = '', owners, deprecated, near, excerpt } = result;
  const marks = [near && '(near match)', deprecated && '(deprecated)'].filter(Boolean);
  const reason = truncate([...marks, excerpt.join('')].join(' '), EXCERPT_WIDTH);
  return [withField(keyOf(result), field), tier, listOf(owners, 'and', 2), reason];
}
