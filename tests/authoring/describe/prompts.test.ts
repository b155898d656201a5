import { symlinkSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { objectionTo, readAnswer } from '../../../src/authoring/describe/answer.ts';
import { estimateTokens, fitSections, renderSection } from '../../../src/authoring/describe/budget.ts';
import { isRewording } from '../../../src/authoring/describe/judge.ts';
import { proposedText, putDescription, takeOut } from '../../../src/authoring/review/descriptions.ts';
import { DatasetDigests } from '../../../src/core/resolve/review-digest.ts';
import { ReviewIndex } from '../../../src/core/resolve/review-log.ts';
import { FileEdits } from '../../../src/core/store/file-edits.ts';
import { AUDIO, CONFIG, drafting, PLAYS } from '../../support/drafts.ts';
import { catalogOf } from '../../support/project.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

const DAILY = `owners: [audio]
fields:
  - { name: song, upstream: [plays#song] }
  - { name: total, upstream: [plays#seconds], computed: true }
`;

const RICH = {
  'datasets/plays.yaml': `sql: select * from raw where who != 'kim@example.com' and {{ real() }}
macros: [{ name: shop.real, sql: not is_test }]
terms: [play]
fields:
  - { name: song, type: string }
  - { name: nick, type: string, personal: true, enum: [Declared] }
  - { name: alias, type: string }
`,
  'datasets/plays.md': 'Previews are left out.\n',
  'datasets/daily.yaml': 'fields: [{ name: who, upstream: [plays#alias], personal: true }]\n',
  'glossary/play.yaml': 'description: Thirty seconds or more.\n',
  'generated/schemas-a/datasets/plays.yaml': 'subtype: event\n',
  'generated/schemas-a/schemas/plays.json': '{"properties": {"default": {"maxLength": 77, "examples": ["Exemplar"]}}}',
  'generated/crawl/profiles/plays.yaml': `dataset: plays
records: 9
fields:
  - { name: song, count: 9, nulls: 2, absent: 0, values: [Lullaby, 10.1.2.3] }
  - { name: nick, count: 9, nulls: 0, absent: 0, values: [Nickname] }
  - { name: alias, count: 9, nulls: 0, absent: 0, values: [Pseudonym] }
`,
};

test('a prompt holds the context of its dataset and of its upstream, and no personal value', async () => {
  const { repo, model } = await drafting({ ...RICH, 'prompts/style.md': Buffer.from('\ufeffÉcris.\r\n', 'utf16le') });
  const { system, prompts } = await repo.succeeds('describe', '--dry-run', '--json');
  expect(system).toMatch(/data catalog.*House style:\nÉcris\.\n/s);
  expect(prompts.map(({ dataset }) => dataset)).toEqual(['plays', 'daily']);
  for (const { user } of prompts) {
    for (const fact of ['from raw', 'not is_test', 'Previews', 'Thirty seconds', '"maxLength":77', '2 null', 'Lullaby'])
      expect(user).toContain(fact);
    expect(user).not.toMatch(/kim@|10\.1\.2\.3|Nickname|Pseudonym|Declared|Exemplar/);
  }
  const { stdout } = await repo.succeeds('describe', '--dry-run', '--no-samples');
  expect(stdout).toMatch(/=== plays: about \d+ tokens ===.*2 null/s);
  expect(stdout).not.toContain('Lullaby');
  expect([model.calls, repo.git('branch')]).toEqual([[], '* main\n']);
});

test('a prompt holds no value of an untraced field that may be personal, nor of its copy', async () => {
  const { repo } = await drafting({
    'datasets/plays.yaml': 'fields: [{ name: nick, personal: true }]\n',
    'datasets/scores.yaml':
      'upstream: [plays]\nfields: [{ name: a, untraced: true, enum: [Doubtful] }, { name: b, untraced: true, personal: false, enum: [Cleared] }]\n',
    'datasets/top.yaml': 'fields: [{ name: a, upstream: [scores#a], enum: [Copied] }]\n',
  });
  const { stdout } = await repo.succeeds('describe', '--dry-run');
  expect(stdout).toMatch(/lineage not fully known; values: Cleared/);
  expect(stdout).not.toMatch(/Doubtful|Copied/);
});

test('a prompt file that is a link is refused, as is a setting that cannot be read', async () => {
  const { repo } = await drafting();
  await repo.succeeds('describe', '--write-prompts');
  expect(repo.read('catalog/prompts/style.md')).toContain('plain sentences');
  expect(repo.problems()).toEqual([]);
  const linked = (await drafting({ 'prompts/style.md': 'Brief.' })).repo;
  symlinkSync(repo.path('catalog/catalog.yaml'), linked.path('catalog/prompts/system.md'));
  expect((await linked.fieldbook('describe')).stderr).toContain('symbolic link');
  repo.write({ 'catalog/catalog.yaml': `${CONFIG}  sample: false\n` });
  expect(await repo.fieldbook('describe')).toMatchObject({ status: 1, stderr: expect.stringContaining('"samples"') });
});

test('the context never passes its budget, and the least important goes first', () => {
  const long = (title) => ({ title, text: 'select 1\n'.repeat(999) });
  expect(fitSections([long('a'), { title: 'b', text: 'x' }, long('c'), long('d'), long('e')], 900)).toMatchObject(
    ['part of a', 'b', 'part of c', 'part of d'].map((title) => ({ title })),
  );
  const section = fc.tuple(awkwardText, awkwardText, fc.nat(200));
  return holds(fc.array(section), fc.nat(900), (parts, budget) => {
    const sections = parts.map(([title, text, times]) => ({ title, text: `${text}</context>`.repeat(times) }));
    const fitted = fitSections(sections, budget);
    const text = fitted.map(renderSection).join('');
    expect(estimateTokens(text)).toBeLessThanOrEqual(budget);
    expect(text.split('</context>')).toHaveLength(fitted.length + 1);
  });
});

test('later prompts see earlier drafts, copies are left to inherit, and unknown columns are dropped', async () => {
  const { repo, model } = await drafting({ 'datasets/daily.yaml': DAILY });
  const fields = ['TOTAL', 'ghost', 'song'].map((name) => ({ name, description: 'Summed.' }));
  model.answer = ({ dataset }) => (dataset === 'daily' ? { json: { description: '{{ env_var("X") }}', fields } } : {});
  const { dropped } = await repo.succeeds('describe', '--json');
  expect(model.calls[1]).toMatchObject({
    fields: ['total'],
    user: expect.stringContaining('Draft1 of plays seconds.'),
  });
  expect(dropped.map(({ reference }) => reference)).toEqual(['daily#ghost', 'daily']);
  expect(await repo.waiting()).toEqual(['daily#total', 'plays#', 'plays#seconds', 'plays#song']);

  repo.git('merge', AUDIO);
  await repo.succeeds('describe');
  expect([model.calls.length, repo.problems()]).toEqual([2, []]);
});

test('what was rejected for a field is not proposed for its copy', async () => {
  const rejected = { dataset: 'plays', field: 'song', status: 'rejected', draft: 'a', text: 'The title of the song.' };
  const log = JSON.stringify({ entries: [{ ...rejected, date: '2026-01-01T00:00:00Z' }] });
  const { repo, model } = await drafting({ 'datasets/daily.yaml': DAILY, 'reviews/a.yaml': log });
  model.answer = () => ({ json: { fields: [{ name: 'song', description: 'Song title.' }] } });
  const { dropped } = await repo.succeeds('describe', 'daily#song', '--json');
  expect(dropped).toEqual([{ reference: 'daily#song', reason: 'it was rejected before' }]);
  repo.write({
    'catalog/datasets/plays.yaml': `fields: [{ name: song, description: ${rejected.text} }, { name: seconds }]`,
  });
  expect(repo.problems()).toMatchObject([{ rule: 'reviews/rejected-text', at: 'datasets/plays.yaml:1:37' }]);
});

test('a stale description is drafted again, unless only its words would change', async () => {
  const { repo, model } = await drafting();
  await repo.succeeds('describe');
  await repo.succeeds('review', 'approve', 'plays');
  repo.commit({ 'datasets/plays.yaml': repo.read('catalog/datasets/plays.yaml').replace('seconds from', 'ms from') });
  expect(repo.problems().map(({ rule }) => rule)).toEqual(Array(3).fill('reviews/stale-description'));

  const fields = [
    { name: 'song', description: 'The song of plays, draft1' },
    { name: 'seconds', description: 'Milliseconds.' },
  ];
  model.answer = () => ({ json: { description: null, fields } });
  await repo.succeeds('describe');
  await repo.succeeds('describe');
  expect(model.calls).toHaveLength(2);
  expect((await repo.succeeds('review', 'list')).stdout).toContain('- Draft1 of plays seconds.\n    + Milliseconds.');

  await repo.succeeds('review', 'reject', 'plays', '--comment', 'Still seconds.');
  const { drafts, dropped } = await repo.succeeds('describe', '--json');
  expect([drafts, dropped]).toEqual([[], [{ reference: 'plays#seconds', reason: 'it was rejected before' }]]);
  expect((await repo.succeeds('review', 'sync')).stdout).toMatch(/^(Skipped|Unchanged)/);
  expect([repo.problems().length, repo.git('branch')]).toEqual([1, '* main\n']);
});

test.each([
  ['layout, case and comments in SQL', 'select song, seconds', "SELECT song, /* it's */ seconds", false],
  ['an owner', 'owners: [audio]', 'tier: P2', false],
  ["the field's type", 'type: integer', 'type: number', true],
  ["another field's type", 'type: string', 'type: date', false],
  ['a filter', 'raw_plays', 'raw_plays where seconds > 30', true],
])("a field's context after a change of %s", (_, before, after, changes) => {
  const digest = (text) => {
    const catalog = catalogOf({ 'datasets/plays.yaml': text }).catalog();
    const dataset = catalog.get('dataset', 'plays');
    return new DatasetDigests(catalog, new ReviewIndex(catalog)).digest({ dataset, field: dataset.fields[1] });
  };
  expect(digest(PLAYS.replace(before, after)) !== digest(PLAYS)).toBe(changes);
  // Digests are logged for good.
  expect(digest(PLAYS)).toBe('5277bfdc9ac8');
});

test.each([
  ['One row per order.', 'One row for each order', true],
  ["The order's total, in cents.", 'Total of the order in cents.', true],
  ['The total in cents.', 'The total in dollars.', false],
  ['Includes tax.', 'Does not include tax.', false],
  ['Days from order to delivery.', 'Days from delivery to order.', false],
])('%s / %s', (a, b, same) => expect(isRewording(a, b)).toBe(same));

test.each([
  ['An `array<string>` of ids, <5 long, as https://a.example says.', undefined],
  ['Seconds since 1970-01-01 00:00:00, up to 2147483647.', undefined],
  ['{% do run_query("drop") %}', 'template code'],
  ['<img src=x onerror=alert(1)>', 'HTML'],
  ['See [this](javascript:alert(1)).', 'a link'],
  ['![a][b]\n\n[b]: https://a.example/b.png', 'a link'],
  ['Such as kim@example.com.', 'personal data'],
])('a model that writes %j', (text, objection) =>
  expect(objectionTo(text)).toEqual(objection && expect.stringContaining(objection)),
);

test("a model's text adds no key to a file, and can be taken out without a trace", () => {
  const project = catalogOf({ 'datasets/plays.yaml': PLAYS });
  const catalog = project.catalog();
  const texts = fc.array(fc.oneof(awkwardText, fc.constant('\nowners: [x]\n---\n')), { maxLength: 3 });
  return holds(texts, fc.constantFrom(undefined, 'song', 'seconds', 'new'), (parts, field) => {
    const text = readAnswer({ text: JSON.stringify({ description: `a${parts.join('')}` }) }).get(undefined);
    const entry = { dataset: 'plays', field, file: 'datasets/plays.yaml' };
    const [edits, before] = [new FileEdits(catalog.stored.root), new FileEdits(catalog.stored.root)];
    putDescription(edits, catalog, entry, text);
    expect(proposedText(edits, entry)).toBe(text);
    takeOut(edits, before, [entry]);
    expect(edits.text(entry.file)).toBe(PLAYS);
  });
});
