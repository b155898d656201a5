import { Dialect, parse } from '@polyglot-sql/sdk';
import Papa from 'papaparse';
import { beforeAll, expect, test } from 'vitest';
import { commentStatements } from '../../src/export/comments.ts';
import { TARGETS } from '../../src/export/targets.ts';
import { AWKWARD, awkwardCatalog } from '../support/awkward-catalog.ts';
import { ENGINES, loadRaw } from '../support/engines.ts';

const note = () => {};
let catalog;

beforeAll(() => {
  const project = awkwardCatalog();
  expect(project.diagnostics().filter(({ severity }) => severity === 'error')).toEqual([]);
  catalog = project.catalog();
});

const stringsIn = (value) => (typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn));

const inJson = (output) => expect(stringsIn(JSON.parse(output)).some((text) => text.includes(AWKWARD))).toBe(true);

/** What is left of a program without its comments and strings must hold none of the text. */
const inCode = (commentsAndStrings) => (output) => {
  expect(output).toContain('alert(');
  expect(output.replace(commentsAndStrings, '')).not.toMatch(/alert\(|<img/);
};

const inDatabase = (name) => async (output) => {
  const engine = await ENGINES[name]();
  await loadRaw(engine, [{ event: 'play', [AWKWARD]: AWKWARD }], 'raw_plays', 'payload');
  await engine.run(output);
  expect(await engine.comments()).toContain(AWKWARD);
  expect((await engine.rows('SELECT * FROM shop.plays')).flat()).toContain(AWKWARD);
};

const STRING = /"(?:[^"\\\n]|\\.)*"/.source;
const SQL = /--.*|'(?:[^'\\]|\\.|'')*'|"(?:[^"]|"")*"/g;

const CHECKS = {
  duckdb: inDatabase('duckdb'),
  postgres: inDatabase('postgres'),
  snowflake(output) {
    expect(parse(output, Dialect.Snowflake).success).toBe(true);
    inCode(SQL)(output);
  },
  elasticsearch: inCode(new RegExp(`^#.*|${STRING}`, 'gm')),
  swift: inCode(new RegExp(`//.*|${STRING}`, 'g')),
  kotlin: inCode(new RegExp(`/\\*[^]*?\\*/|//.*|${STRING}`, 'g')),
  python: inCode(new RegExp(`"""(?:[^\\\\]|\\\\.)*?"""|#.*|${STRING}`, 'g')),
  'json-schema': inJson,
  datahub: inJson,
  json: inJson,
  csv(output) {
    const { data, errors } = Papa.parse(output, { header: true });
    expect([errors, data.some(({ description }) => description === AWKWARD)]).toEqual([[], true]);
  },
};

test.each([...TARGETS.keys()])('awkward text stays text in export %s', async (name) => {
  const target = TARGETS.get(name);
  const items = target.select(catalog, ['datahub', 'json', 'csv'].includes(name) ? [] : ['plays'], note);
  await CHECKS[name](await target.render(items, catalog, note));
});

test.each([
  ['duckdb', /'(?:[^']|'')*'|"(?:[^"]|"")*"/g],
  ['postgres', SQL],
  ['snowflake', SQL],
  ['bigquery', new RegExp(`\`(?:[^\`\\\\]|\\\\.)*\`|${STRING}`, 'g')],
])('awkward text stays text in export comments for %s', (dialect, literals) => {
  inCode(literals)(commentStatements(catalog, dialect, ['tracks'], note));
});
