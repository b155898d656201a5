import { crawlJson } from '../../src/cli/output/crawl.ts';
import { InputError } from '../../src/core/model/errors.ts';
import { removeTree } from '../../src/core/store/atomic.ts';
import { openDuckDb } from '../../src/core/store/duckdb.ts';
import { crawl } from '../../src/sources/crawl/crawl.ts';
import { crawlFiles, saveCrawl } from '../../src/sources/crawl/save.ts';
import { crawlShard } from '../../src/sources/crawl/shard/crawl-shard.ts';
import { mergePartials } from '../../src/sources/crawl/shard/merge.ts';
import { savePartial } from '../../src/sources/crawl/shard/partial-file.ts';
import { catalogOf } from './project.ts';

export function lines(records) {
  return records.map((record) => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`).join('');
}

export function times(length, make) {
  return Array.from({ length }, (_, index) => make(index));
}

const optionsIn = (project, notes = [], threads = 1) => ({
  base: project.dir,
  threads,
  note: (text) => notes.push(text),
  onProgress() {},
});

/** Crawls and saves in this process, and gives what `--json` would print, with the first dataset's fields by name. */
export async function crawlIn(project, source, threads) {
  const notes = [];
  const result = await crawl(project.catalog(), [source], optionsIn(project, notes, threads));
  const wrote = saveCrawl(project.path('catalog'), result.datasets);
  const json = JSON.parse(JSON.stringify(crawlJson(result)));
  const fields = new Map(json.datasets[0].fields.map((field) => [field.name, field]));
  return {
    ...json,
    ...json.datasets[0],
    fields: Object.fromEntries(fields),
    names: [...fields.keys()],
    notes: notes.join('\n'),
    wrote,
    project,
  };
}

export function crawlFile(name, content, settings = {}, project = catalogOf()) {
  return crawlIn(project.write({ [name]: content }), {
    path: name,
    ...(settings.splitBy ? {} : { dataset: 'd' }),
    ...settings,
  });
}

export function crawlRecords(records, settings, project) {
  return crawlFile('d.jsonl', lines(records), settings, project);
}

/** All that a crawl shows: its result with what it would save, or its refusal; and its notes. It writes nothing. */
async function outcome(project, read) {
  const notes = [];
  const result = await read(project.catalog(), optionsIn(project, notes)).then(
    (found) => ({ json: crawlJson(found), files: crawlFiles(found.datasets) }),
    (error) => {
      if (!(error instanceof InputError)) throw error;
      return { refusal: error.message };
    },
  );
  const { reread = [], rest = [] } = Object.groupBy(notes, (text) => (/read again/.test(text) ? 'reread' : 'rest'));
  return { ...result, notes: rest.sort(), ...(reread.length > 0 && { reread }) };
}

export function onOneMachine(project, ...sources) {
  return outcome(project, (catalog, options) => crawl(catalog, sources, options));
}

/** Writes parts/1, parts/2 and so on, and returns their content. */
export async function writePartials(project, count, ...sources) {
  const catalog = project.catalog();
  const partials = [];
  removeTree(project.path('parts'));
  for (let index = 1; index <= count; index++) {
    partials.push(await crawlShard(catalog, sources, { index, count }, optionsIn(project)));
    await savePartial(project.path('parts', String(index)), partials.at(-1));
  }
  return partials;
}

export function merged(project, places = ['parts']) {
  const paths = places.map((place) => (place.startsWith('s3:') ? place : project.path(place)));
  return outcome(project, (catalog, options) => mergePartials(catalog, paths, options));
}

export async function writeParquet(path, query) {
  const connection = await (await openDuckDb()).connect();
  await connection.run(`COPY (${query}) TO '${path}' (FORMAT parquet, ROW_GROUP_SIZE 2048)`);
  connection.closeSync();
}
