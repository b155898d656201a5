import { expect, test } from 'vitest';
import { formText } from '../../../src/cli/output/forms.ts';
import { FORM, formsProject, ORDERS } from '../../support/forms.ts';
import { runHere, succeedHere } from '../../support/run-here.ts';

test('status gates on the share that is complete, or verified', async () => {
  const project = formsProject({ 'datasets/done.yaml': `${ORDERS}properties: { days: 30 }` });
  const failed = project.run('forms', 'status', '--fail-under', '50.1');
  expect(failed).toMatchObject({ status: 1, stderr: 'error: Complete: 1 of 2 (50%), which is under 50.1%.\n' });
  expect(failed.stdout).toMatch(/team:shop +1 of 2 complete.*dataset:orders +Needs days\./s);
  expect(
    (await succeedHere(project, 'forms', 'status', 'privacy', '--fail-under', '50', '--json')).forms[0].assets,
  ).toMatchObject([
    { id: 'done', state: 'unverified' },
    { id: 'orders', state: 'incomplete', prompts: expect.arrayContaining([expect.objectContaining({ id: 'days' })]) },
  ]);
  expect((await runHere(project, 'forms', 'status', '--fail-under', '50', '--verified')).status).toBe(1);
});

test('a filter on an unknown field is an error, not a gate that passes', async () => {
  const project = formsProject({ 'forms/privacy.yaml': FORM.replace('platform', 'platfrom') });
  const { status, stdout, stderr } = await runHere(project, 'forms', 'status', '--fail-under', '100');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/privacy\.yaml:3:11.*Did you mean "platform"\?/s);
});

test('fields are answered one by one or all at once, in a file that is started for them', async () => {
  const generated = 'platform: s3\nfields: [{ name: id }, { name: mail }, { name: total }]';
  const project = formsProject({ 'generated/x/datasets/users.yaml': generated });
  expect((await runHere(project, 'forms', 'answer', 'privacy', 'users', 'class', 'open')).status).toBe(2);
  expect(project.has('catalog/datasets/users.yaml')).toBe(false);
  await succeedHere(project, 'forms', 'answer', 'privacy', 'users#mail', 'class', 'secret');
  await succeedHere(project, 'forms', 'answer', 'privacy', 'users', 'class', 'open', '--unanswered-fields');
  const { fields } = project.catalog().get('dataset', 'users');
  expect(fields.map(({ properties }) => properties.class)).toEqual(['open', 'secret', 'open']);
});

test("verify takes the person from git's e-mail address, and writes for all assets or none", async () => {
  const project = formsProject({ 'datasets/done.yaml': `${ORDERS}properties: { days: 30 }` });
  project.git('init', '-q');
  project.git('config', 'user.email', 'Sam@example.com');
  const before = project.snapshot('catalog');
  expect((await runHere(project, 'forms', 'verify', 'privacy', 'done', 'orders')).status).toBe(1);
  expect(project.snapshot('catalog')).toEqual(before);
  expect((await succeedHere(project, 'forms', 'verify', 'privacy', 'done')).stdout).toContain('Verified by sam on');
});

test("show's text has a form's filter, progress and prompts, and an asset's forms", () => {
  const catalog = formsProject().catalog();
  expect(formText(catalog.get('form', 'privacy'), catalog)).toMatch(
    /whose platform is s3.*0 of 1 complete.*days +required +How long is it kept\? +30 or 90/s,
  );
  expect(formText(catalog.get('dataset', 'orders'), catalog)).toMatch(/form:privacy.*Needs days/);
});
