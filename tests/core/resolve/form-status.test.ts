import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { answerCalled, entityCalled, statusCalled } from '../../../src/authoring/forms/look-up.ts';
import { reportOf, select } from '../../../src/authoring/forms/report.ts';
import { yamlToPaste } from '../../../src/authoring/forms/snippets.ts';
import { writeAnswer, writeVerification } from '../../../src/authoring/forms/write-answer.ts';
import { blockersAmong, validate } from '../../../src/checks/validate.ts';
import { formStatuses } from '../../../src/core/resolve/forms/status.ts';
import { FileEdits } from '../../../src/core/store/file-edits.ts';
import { Site } from '../../../src/site/data/site.ts';
import { FORM, formsProject, ORDERS } from '../../support/forms.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

const FILE = 'catalog/datasets/orders.yaml';
const COMPLETE = `${ORDERS}properties: { days: 30 }\n`;

afterEach(() => vi.useRealTimers());

function edit(project, write) {
  const catalog = project.catalog();
  const edits = new FileEdits(catalog.stored.root);
  write(edits, catalog, statusCalled(catalog, entityCalled(catalog, 'privacy', 'form'), 'orders'));
  edits.save();
  return project;
}

const answer = (project, prompt, values, paths = []) =>
  edit(project, (edits, catalog, status) => {
    const fields = status.asset.fields.filter(({ name }) => paths.includes(name));
    writeAnswer(edits, catalog, { ...status, question: answerCalled(status, prompt).question, values, fields });
  });

const verify = (project, by) =>
  edit(project, (edits, catalog, status) => writeVerification(edits, catalog, status, catalog.get('person', by)));

const statusOf = (project) => formStatuses(project.catalog())[0];

test.each([
  ['no value', 'incomplete', ORDERS],
  ['a blank', 'incomplete', `${ORDERS}properties:\n  days:  # 30 or 90`],
  ['a value that is not allowed', 'incomplete', `${ORDERS}properties: { days: 31 }`],
  ['the required answer alone', 'unverified', COMPLETE],
])('with %s, the form is %s', (_, state, orders) => {
  expect(statusOf(formsProject({ 'datasets/orders.yaml': orders })).state).toBe(state);
});

test('each type of prompt is answered in place, and answering again changes nothing', () => {
  const project = formsProject({
    'generated/x/datasets/orders.yaml':
      'platform: s3\nowners: [{ id: shop, type: business }]\nfields: [{ name: id }, { name: user, fields: [{ name: mail }] }]',
    'datasets/orders.yaml': '# Ours.\r\nfields:\r\n  - name: id # the key\r\n',
  });
  function answerAll() {
    answer(project, 'days', ['90']);
    answer(project, 'about', ['Order #5: all of it']);
    answer(project, 'owner', ['kim', 'shop']);
    answer(project, 'domain', ['urn:li:domain:sales']);
    answer(project, 'term', ['revenue']);
    return answer(project, 'class', ['secret'], ['id', 'user', 'user.mail']).read(FILE);
  }
  const text = answerAll();
  expect(answerAll()).toBe(text);
  expect(text).toMatch(/^# Ours\.\r\n.*- name: id # the key\r\n/s);
  expect(project.problems()).toEqual([]);
  const { asset, answers } = statusOf(project);
  expect(answers.map(({ answered, values }) => answered && values)).toEqual([
    ['90'],
    [],
    ['Order #5: all of it'],
    ['team:shop', 'person:kim'],
    ['sales'],
    ['revenue'],
  ]);
  expect(asset.owners[0].type).toBe('business');
});

test.each([
  ['days', ['31'], 'Use "30" or "90"'],
  ['days', ['30', '90'], 'takes one value'],
  ['days', ['90'], 'immutable, and "orders" already has "30"'],
  ['about', ['two', 'words'], 'Put it in quotes'],
  ['about', [' '], 'cannot be blank'],
  ['owner', ['shpo'], 'No team or person is called "shpo"'],
  ['nope', ['x'], 'It has "days", "class"'],
])('answering %s with %j is refused', (prompt, values, message) => {
  const days = 'type: number\nallowedValues: [30, 90]\nimmutable: true';
  const project = formsProject({ 'datasets/orders.yaml': COMPLETE, 'properties/days.yaml': days });
  expect(() => answer(project, prompt, values)).toThrow(message);
});

const withActors = (actors) => ({ 'forms/privacy.yaml': `${FORM}actors: ${actors}` });

test.each([
  [{ 'datasets/orders.yaml': ORDERS }, 'sam', 'not complete. Answer "days" first'],
  [{ 'datasets/orders.yaml': 'platform: s3\nowners: [shop' }, 'sam', 'datasets/orders.yaml:2'],
  [{}, 'kim', 'Ask a member of team:shop'],
  [withActors('{ owners: false, assignees: [kim] }'), 'sam', 'Ask person:kim'],
  [{ 'forms/privacy.yaml': FORM.replace('verification', 'completion') }, 'sam', 'needs no verifying'],
  [{ 'datasets/orders.yaml': 'platform: kafka' }, 'sam', 'not assigned to "orders"'],
])('verifying is refused: %j', (files, by, message) => {
  expect(() => verify(formsProject({ 'datasets/orders.yaml': COMPLETE, ...files }), by)).toThrow(message);
});

test('the digest of given answers never changes, as people have it on file', () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2026, 2, 4, 23, 59) });
  const project = verify(formsProject({ 'datasets/orders.yaml': COMPLETE }), 'sam');
  expect(parse(project.read(FILE)).verifications).toEqual([
    { form: 'privacy', by: 'sam', date: '2026-03-04', answers: 'bae488d2c57f2891' },
  ]);
});

const REQUIRES_TERM = FORM.replace('type: term', 'type: term, required: true');

test.each([
  ['an answer changes', FILE, (text) => text.replace('days: 30', 'days: 90'), 'lapsed'],
  ['an optional prompt is answered', FILE, (text) => `${text}domain: sales\n`, 'lapsed'],
  ['a field is answered', FILE, (text) => `${text}fields: [{ name: a, properties: { class: open } }]`, 'lapsed'],
  ['a prompt becomes required', 'catalog/forms/privacy.yaml', () => REQUIRES_TERM, 'lapsed'],
  ['the signer leaves the team', 'catalog/teams/shop.yaml', () => 'name: Shop', 'unauthorized'],
  ['an outsider is written in', FILE, (text) => text.replace('by: sam', 'by: kim'), 'unauthorized'],
  ['a number is spelled another way', FILE, (text) => text.replace('days: 30', 'days: 30.0'), undefined],
  ['something else changes', FILE, (text) => `${text}tier: P3\nfields: [{ name: a }]`, undefined],
  ['a prompt is renamed', 'catalog/forms/privacy.yaml', (text) => text.replace('id: days', 'id: kept'), undefined],
])('when %s, the verification is judged again', (_, file, change, fault) => {
  const project = verify(formsProject({ 'datasets/orders.yaml': COMPLETE }), 'sam');
  project.write({ [file]: change(project.read(file)) });
  expect(statusOf(project).state === 'verified').toBe(!fault);
  expect(project.problems().map(({ rule, severity }) => `${severity} ${rule}`)).toEqual(
    fault ? [`warning forms/${fault}-verification`] : [],
  );
});

test("verifying again replaces the lapsed entry, and keeps another form's generated one", () => {
  const project = formsProject({
    'forms/other.yaml': 'name: Other',
    'generated/x/datasets/orders.yaml': 'verifications: [{ form: other, by: kim, date: 2026-01-01, answers: x }]',
    'datasets/orders.yaml': COMPLETE,
  });
  verify(answer(verify(project, 'sam'), 'days', ['90']), 'sam');
  const { state, asset } = statusOf(project);
  expect([state, asset.verifications.map(({ form }) => form)]).toEqual(['verified', ['other', 'privacy']]);
});

test('a form fails validation from the day after it is due, and the site can still be built', () => {
  const project = formsProject({ 'forms/privacy.yaml': `due: 2026-03-04\n${FORM}`, 'datasets/done.yaml': COMPLETE });
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2026, 2, 4, 23, 59) });
  expect(project.problems()).toEqual([]);
  vi.setSystemTime(Date.UTC(2026, 2, 5));
  expect(project.problems()).toMatchObject([
    {
      rule: 'forms/overdue',
      severity: 'error',
      at: 'forms/privacy.yaml:1:6',
      message: expect.stringContaining('1 asset: orders.'),
    },
    { rule: 'forms/overdue-verification', severity: 'warning', message: expect.stringContaining('1 asset: done.') },
  ]);
  expect(blockersAmong(validate(project.catalog()))).toEqual([]);
});

test.each([
  ['prompts: [{ id: a, type: term }, { id: a, type: owner }]', 'invalid-prompt', '1:40', 'id of an earlier one'],
  ['prompts: [{ id: a, type: property }]', 'invalid-prompt', '1:26', 'Add "property"'],
  ['prompts: [{ property: days, id: a, type: term }]', 'invalid-prompt', '1:23', 'takes no property'],
  ['prompts: [{ required: true, id: a, type: fieldProperty, property: class }]', 'invalid-prompt', '1:23', 'cannot be'],
  ['prompts: [{ property: auc, id: a, type: property }]\nassets: [orders]', 'unanswerable', '1:23', 'datasets cannot'],
  ['prompts: [{ property: auc, id: a, type: fieldProperty }]', 'unanswerable', '1:23', 'fields cannot'],
  ['actors: { owners: false }', 'unanswerable', '1:9', 'Nobody is asked'],
])('%j is reported', (form, rule, at, message) => {
  expect(
    formsProject({ 'forms/f.yaml': form, 'properties/auc.yaml': 'appliesTo: [mlModel]' }).problems(),
  ).toMatchObject([{ rule: `forms/${rule}`, at: `forms/f.yaml:${at}`, message: expect.stringContaining(message) }]);
});

test('progress is counted by actor, and can be narrowed', () => {
  const catalog = formsProject({
    'datasets/done.yaml': COMPLETE.replace('[shop]', '[shop, kim]'),
    'datasets/mine.yaml': 'platform: s3\nowners: [sam]',
    'datasets/stray.yaml': 'platform: s3',
  }).catalog();
  const [{ actors, percent }] = reportOf(select(catalog, {}), catalog).forms;
  expect(percent).toBe(25);
  expect(actors.map(({ actor, complete, assigned }) => `${actor} ${complete}/${assigned}`)).toEqual([
    'null 0/1',
    'team:shop 1/2',
    'person:sam 1/3',
    'person:kim 1/1',
  ]);
  const ids = (narrowing) => [...select(catalog, narrowing).values()].flat().map(({ asset }) => asset.id);
  expect(ids({ team: ['shop'] })).toEqual(['done', 'orders']);
  expect(ids({ person: ['sam'] })).toEqual(['done', 'mine', 'orders']);
  expect(ids({ team: ['shop'], asset: ['orders', 'stray'] })).toEqual(['orders']);
});

test('a to-do list is cut short, with the most important first', () => {
  const many = Array.from({ length: 60 }, (_, index) => [`datasets/d${index}.yaml`, ORDERS]);
  const catalog = formsProject({ ...Object.fromEntries(many), 'datasets/z.yaml': `${ORDERS}tier: P0` }).catalog();
  const { forms } = new Site(catalog, '/');
  const { items, total } = forms.todoOf(catalog.get('person', 'sam'));
  expect([items.length, total, items[0].status.asset.id]).toEqual([20, 62, 'z']);
  expect(forms.pageOf(catalog.get('form', 'privacy')).assets.items).toHaveLength(50);
  expect(forms.todoOf(catalog.get('person', 'kim'))).toBeUndefined();
});

test('the YAML to paste names the right field and property, whatever they are called', () =>
  holds(awkwardText, awkwardText, awkwardText, (path, id, allowed) => {
    fc.pre(id !== '' && id !== '<<');
    const question = { type: 'fieldProperty', property: { id, allowedValues: [allowed] } };
    const [field] = parse(yamlToPaste([{ question, fields: new Map([[path, []]]) }], { fields: [] })).fields;
    expect([field.name, Object.entries(field.properties)]).toEqual([path, [[id, null]]]);
  }));
