import { afterAll, beforeAll, expect, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { FORM, formsProject, ORDERS } from '../support/forms.ts';

const tab = useBrowser();
const TITLE = 'How long <img src=x onerror=alert(1)> is it kept?';
const project = formsProject({ 'forms/privacy.yaml': FORM.replace('How long is it kept?', `"${TITLE}"`) });
let server;

beforeAll(async () => {
  project.git('init', '-q');
  server = await project.serve('dev', '--base-path', '/team/');
});
afterAll(() => server.stop());

test('a form goes from the to-do list to complete, verified, and lapsed', async () => {
  const { page } = tab;
  const textOf = (selector) => () => page.locator(selector).innerText();
  async function openLive(navigate) {
    const connected = page.waitForEvent('console', (message) => message.text().includes('[vite] connected'));
    await navigate();
    await connected;
  }
  const follow = (selector, name) => openLive(() => page.locator(selector).getByRole('link', { name }).first().click());

  await openLive(() => page.goto(`${server.url}todo/`));
  expect(await textOf('#forms')()).toMatch(/Privacy review\s+0 of 1 complete/);
  await follow('#actors', 'Shop');
  expect(await textOf('#todo')()).toContain(TITLE);
  await follow('#members', 'Sam');
  expect(await textOf('#todo')()).toContain('Paste this into catalog/datasets/orders.yaml');

  const yaml = await page.locator('#todo [data-snippet=yaml] code').textContent();
  await openLive(() => project.write({ 'catalog/datasets/orders.yaml': `${ORDERS}${yaml.replace(' #', '30 #')}\n` }));
  await expect.poll(textOf('#todo')).toContain('to verify');

  const command = await page.locator('#todo [data-snippet=shell] code').textContent();
  await openLive(() => project.ok(...command.split(' ').slice(1)));
  await expect.poll(textOf('#todo')).toContain('Every form is done.');

  await follow('#todo', "Everyone's progress");
  await follow('#forms', 'Privacy review');
  expect(await textOf('#progress')()).toMatch(/Shop\s+team\s+1 of 1 complete\s*1 verified/);
  await follow('#assets', 'orders');
  expect(await textOf('#forms')()).toMatch(/Verified by Sam on \d{4}-.*30\s+not committed yet/s);

  project.ok('forms', 'answer', 'privacy', 'orders', 'days', '90');
  await expect.poll(textOf('#forms')).toContain('the answers have changed since');
});
