import { join, resolve } from 'node:path';
import { EXIT, note, print, table } from '../../src/cli/terminal.ts';
import { keyOf } from '../../src/core/model/reference.ts';
import { wordsOf } from '../../src/core/model/text.ts';
import { Catalog } from '../../src/core/resolve/catalog.ts';
import { loadCatalog } from '../../src/core/store/load.ts';
import { CLI, measureNode, scratchFolder, seededRandom } from './measure.ts';
import { searchOn, visitSite } from './search-browser.ts';
import { QUESTIONS } from './search-questions.ts';

const TYPOS_PER_NAME = 5;

type Case = readonly [query: string, right: readonly string[]];

const corpus = process.env.FIELDBOOK_CORPUS;
if (!corpus) {
  note('Set FIELDBOOK_CORPUS to a folder that holds dbt/stripe_v10_bigquery.');
  process.exit(EXIT.usage);
}

const folder = scratchFolder();
for (const args of [['init'], ['import', 'dbt', resolve(corpus, 'dbt/stripe_v10_bigquery')], ['build']]) {
  measureNode([CLI, ...args], folder);
}
const datasets = new Catalog(loadCatalog(join(folder, 'catalog'))).all('dataset');
const random = seededRandom();

/** Swaps two neighbouring letters that differ, anywhere in the name. */
function withSwap(name: string): string {
  const places = Array.from(name.matchAll(/([a-z])(?!\1)(?=[a-z])/gi), ({ index }) => index);
  const at = places[random(places.length)] ?? 0;
  return name.slice(0, at) + name.charAt(at + 1) + name.charAt(at) + name.slice(at + 2);
}

const typedAs = (spell: (name: string) => string): Case[] => datasets.map(({ id, name }) => [spell(name), [id]]);
const SETS: readonly [title: string, cases: readonly Case[], top: number, target?: number][] = [
  ['exact names', typedAs((name) => name), 1, 100],
  ['names typed as words', typedAs((name) => wordsOf(name).join(' ')), 1, 98],
  ['those words in reverse order', typedAs((name) => wordsOf(name).reverse().join(' ')), 1],
  ['two letters swapped', Array.from({ length: TYPOS_PER_NAME }, () => typedAs(withSwap)).flat(), 1, 90],
  ['vague queries, model-labelled', QUESTIONS, 5, 85],
];

await visitSite(join(folder, 'site'), async (browser, url) => {
  const page = await browser.newPage();
  await page.goto(`${url}search/`);
  const rows = [['queries', 'right dataset', 'count', 'share', 'target']];
  for (const [title, cases, top, target] of SETS) {
    let found = 0;
    for (const [query, right] of cases) {
      const { hits } = await searchOn(page, query);
      if (right.some((id) => hits.slice(0, top).includes(keyOf({ kind: 'dataset', id })))) found++;
      else note(`missed: ${query}`);
    }
    const share = (100 * found) / cases.length;
    if (share < (target ?? 0)) process.exitCode = EXIT.problems;
    const place = top === 1 ? 'first' : `in the top ${top}`;
    rows.push([title, place, `${found} of ${cases.length}`, `${share.toFixed(0)}%`, target ? `${target}%` : '']);
  }
  print(`The Stripe dbt project, ${datasets.length} datasets, in Chromium ${browser.version()}`);
  print(table(rows));
});
