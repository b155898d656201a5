import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import type { Browser, Page } from 'playwright-core';
import { EXIT, print, table } from '../../src/cli/terminal.ts';
import { formatNumber, wordsOf } from '../../src/core/model/text.ts';
import { entityRoute } from '../../src/core/routes.ts';
import { CLI, machine, measureNode, median, scratchFolder } from './measure.ts';
import { type Searched, searchOn, visitSite } from './search-browser.ts';
import { FIELDS_PER_DATASET, type SyntheticDataset, writeSyntheticCatalog } from './synthetic-catalog.ts';

const BUDGETS = { pageKilobytes: 60, searchKilobytes: 500, milliseconds: 100 };
const SAMPLES = 12;
/** Each first search needs a browser context of its own. */
const COLD_SAMPLES = 3;

const { values } = parseArgs({ options: { datasets: { type: 'string', default: '10000' } } });
const folder = scratchFolder();
const datasets = writeSyntheticCatalog(join(folder, 'catalog'), Number(values.datasets));
const build = measureNode([CLI, 'build'], folder);

const samples = Array.from(
  { length: SAMPLES },
  (_, at) => datasets[Math.floor(((at + 0.5) * datasets.length) / SAMPLES)],
).filter((dataset) => dataset !== undefined);
const QUERIES: Readonly<Record<string, (dataset: SyntheticDataset) => string>> = {
  "a dataset's name": ({ id }) => id,
  "a field's name": ({ fields }) => fields[3]?.name ?? '',
  'the start of a word': ({ fields }) => fields[7]?.name.slice(0, 3) ?? '',
  'a name with a typo': ({ id }) => id.slice(0, -3) + id.slice(-2),
  'two words': ({ fields }) =>
    wordsOf(fields[11]?.description ?? '')
      .filter((word) => word.length > 3)
      .slice(0, 2)
      .join(' '),
  'a sentence': ({ fields }) => fields[15]?.description?.split('.')[0] ?? '',
};

/** The bodies of every response that a browser with an empty cache fetches during `act`. */
async function fetchedBy(browser: Browser, act: (page: Page) => Promise<unknown>, before?: string): Promise<Buffer[]> {
  const page = await browser.newPage();
  if (before) await page.goto(before, { waitUntil: 'networkidle' });
  const bodies: Promise<Buffer>[] = [];
  page.context().on('response', (response) => bodies.push(response.body()));
  await act(page);
  return Promise.all(bodies).finally(() => page.close());
}

const kilobytes = (bodies: readonly Buffer[]): number => bodies.reduce((sum, { length }) => sum + length, 0) / 1000;

function medianTimes(times: readonly Searched[]): [first: number, whole: number] {
  return [median(times.map(({ first }) => first)), median(times.map(({ whole }) => whole))];
}

function checkBudget(budget: number, figure: number, unit: string): string {
  if (figure > budget) process.exitCode = EXIT.problems;
  return `${Math.round(figure)} ${unit}${figure > budget ? `, over ${budget}` : ''}`;
}

await visitSite(join(folder, 'site'), async (browser, url) => {
  const pageOf = ({ id }: SyntheticDataset): string => `${url}${entityRoute({ kind: 'dataset', id })}/`;
  const cold = samples.slice(0, COLD_SAMPLES);
  const most = async (weigh: (dataset: SyntheticDataset) => Promise<Buffer[]>): Promise<number> => {
    const weights: number[] = [];
    for (const dataset of cold) weights.push(kilobytes(await weigh(dataset)));
    return Math.max(...weights);
  };

  const pageWeight = await most(async (dataset) => {
    const bodies = await fetchedBy(browser, (page) => page.goto(pageOf(dataset), { waitUntil: 'networkidle' }));
    return bodies.map((body) => gzipSync(body));
  });

  const warm = await browser.newPage();
  await warm.goto(`${url}search/`);
  await searchOn(warm, 'stewardship');
  const times: Searched[] = [];
  const rows = [['query', 'first jump, most', 'first search, most', 'later: best hits, median', '20 hits and counts']];
  for (const [title, queryOf] of Object.entries(QUERIES)) {
    const jump = await most((dataset) => fetchedBy(browser, (page) => jumpTo(page, queryOf(dataset)), pageOf(dataset)));
    const first = await most((dataset) =>
      fetchedBy(browser, async (page) => {
        await page.goto(`${url}search/?${new URLSearchParams({ q: queryOf(dataset) })}`);
        await page.locator('#search-results[aria-busy=false] a').first().waitFor();
      }),
    );
    const own: Searched[] = [];
    for (const dataset of samples) own.push(await searchOn(warm, queryOf(dataset)));
    times.push(...own);
    const weights = [jump, first].map((weight) => checkBudget(BUDGETS.searchKilobytes, weight, 'kB'));
    rows.push([title, ...weights, ...medianTimes(own).map((time) => `${Math.round(time)} ms`)]);
  }

  print(`${formatNumber(datasets.length)} datasets of ${FIELDS_PER_DATASET} described fields; ${machine()}`);
  print(`Built in ${build.seconds.toFixed(1)} s, with a peak of ${formatNumber(build.megabytes)} MB in Node`);
  print(`A dataset's page, gzipped: ${checkBudget(BUDGETS.pageKilobytes, pageWeight, 'kB')}`);
  print('Searches are weighed as served, with no compression by the host, and with the search page itself.');
  const [first, whole] = medianTimes(times);
  print(table([...rows, ['all', '', '', checkBudget(BUDGETS.milliseconds, first, 'ms'), `${Math.round(whole)} ms`]]));
});

async function jumpTo(page: Page, query: string): Promise<void> {
  await page.keyboard.press('/');
  await page.getByRole('combobox', { name: 'Name' }).fill(query);
  await page.locator('#jump-hits[aria-busy=false] [data-result]').first().waitFor();
}
