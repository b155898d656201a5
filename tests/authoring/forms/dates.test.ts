import { afterEach, expect, test, vi } from 'vitest';
import { answerDates, dateInWords } from '../../../src/authoring/forms/answer-dates.ts';
import { formStatuses } from '../../../src/core/resolve/forms/status.ts';
import { formsProject, ORDERS } from '../../support/forms.ts';
import { Project } from '../../support/project.ts';

afterEach(() => vi.unstubAllEnvs());

function commit(project, day, files = {}) {
  vi.stubEnv('GIT_COMMITTER_DATE', `2026-03-${String(day).padStart(2, '0')}T12:00:00Z`);
  project.write(files, 'catalog');
  if (!project.has('.git')) project.git('init', '-q');
  project.git('add', '.');
  project.git('commit', '-qm', 'Change');
  return project;
}

function datesIn(project) {
  const catalog = project.catalog();
  const statuses = formStatuses(catalog);
  const dates = answerDates(statuses, catalog);
  const answers = statuses.find(({ asset }) => asset.id === 'orders').answers.filter(({ answered }) => answered);
  return Object.fromEntries(answers.map((answer) => [answer.question.id, dateInWords(dates.get(answer))]));
}

const orders = (rest) => ({ 'datasets/orders.yaml': ORDERS + rest });

test('each answer has the date since which it has stood, whichever layer gives it', () => {
  const project = commit(formsProject(), 1, orders('properties: { days: 30 }'));
  const generated = 'description: Imported.\nfields: [{ name: a, properties: { class: open } }, { name: b }]';
  commit(project, 2, { 'generated/x/datasets/orders.yaml': generated, ...orders('properties: { days: 90 }') });
  commit(project, 3, orders('properties: { days: 30 }'));
  commit(project, 4, orders('properties: { days: 30 '));
  const final = 'properties:\n  days: 30\nfields: [{ name: b, properties: { class: open } }]\n';
  for (const day of [5, 6, 7]) commit(project, day, orders(`${final}# Remark ${day}`));
  project.write(orders(`${final}domain: sales`), 'catalog');
  expect(datesIn(project)).toEqual({
    owner: '2026-03-01',
    about: '2026-03-02',
    days: '2026-03-03',
    class: '2026-03-05',
    domain: 'not committed yet',
  });

  const shallow = new Project();
  shallow.git('clone', '-q', '--depth=2', `file://${project.dir}`, '.');
  expect(datesIn(shallow).days).toBe('by 2026-03-06');
});

test('a file saved in UTF-16, and front matter, have dates too', () => {
  const text = `---\r\n${ORDERS}description: Café.\r\n---\r\n`;
  const project = formsProject({ 'datasets/orders.md': Buffer.from(`\ufeff${text}`, 'utf16le') });
  project.git('init', '-q');
  project.git('add', '.');
  project.git('rm', '-qf', 'catalog/datasets/orders.yaml');
  commit(commit(project, 1), 2, { 'datasets/orders.md': `${text}More docs.` });
  expect(datesIn(project)).toEqual({ owner: '2026-03-01', about: '2026-03-01' });
});

test('without a repository there are no dates', () => {
  expect(datesIn(formsProject())).toEqual({ owner: '' });
});

test('thirty files cost two git processes', () => {
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`datasets/d${index}.yaml`, ORDERS]));
  const project = commit(formsProject(many), 1);
  vi.stubEnv('GIT_TRACE', project.path('trace'));
  expect(datesIn(project)).toEqual({ owner: '2026-03-01' });
  expect(project.read('trace').match(/built-in: git/g)).toHaveLength(2);
});
