import { renameSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { search, useBrowser } from '../support/browser.ts';
import { catalogOf } from '../support/project.ts';

const tab = useBrowser();
const project = catalogOf({ 'datasets/orders.yaml': 'description: Before.', 'datasets/a.json.yaml': 'name: dotted' });
let server;

beforeAll(async () => {
  server = await project.serve('dev', '--base-path', '/team/catalog/');
});
afterAll(() => server.stop());

async function openLive(route) {
  const connected = tab.page.waitForEvent('console', (message) => message.text().includes('[vite] connected'));
  await tab.page.goto(server.url + route);
  await connected;
}

const mainText = () => tab.page.locator('main').innerText();

test('an open page reloads at each edit, also when the editor saves by renaming', async () => {
  await openLive('datasets/orders/');
  for (const word of ['Second', 'Third']) {
    project.write({ 'catalog/datasets/.swap': `description: ${word}.` });
    renameSync(project.path('catalog/datasets/.swap'), project.path('catalog/datasets/orders.yaml'));
    await expect.poll(mainText).toContain(word);
  }
  project.write({ 'catalog/datasets/orders.yaml': 'description: Fourth.' });
  await expect.poll(mainText).toContain('Fourth');
});

test('a new dataset gets a page and is found by search', async () => {
  expect(await search(tab.page, server.url, 'walrus')).toEqual([]);
  await tab.page.goto('about:blank');
  project.write({ 'catalog/datasets/new/zoo.yaml': 'fields: [{ name: walrus_count }]' });
  await expect.poll(async () => (await fetch(`${server.url}datasets/zoo/`)).status).toBe(200);
  expect(await search(tab.page, server.url, 'walrus')).toEqual(['dataset:zoo']);
});

test('errors show on the page until they are mended', async () => {
  await openLive('datasets/a.json/');
  project.write({ 'catalog/tags/bad.yaml': 'nmae: x' });
  await expect.poll(mainText).toContain('Did you mean "name"?');
  rmSync(project.path('catalog/tags'), { recursive: true });
  await expect.poll(mainText).not.toContain('has errors');
});

test('the server outlives the catalog folder', async () => {
  const pageText = async () => (await fetch(`${server.url}datasets/orders/`)).text();
  renameSync(project.path('catalog'), project.path('away'));
  await expect.poll(pageText, { interval: 200 }).toContain('could not be read');
  renameSync(project.path('away'), project.path('catalog'));
  await expect.poll(pageText, { interval: 200 }).not.toContain('could not be read');

  for (const word of ['Back', 'Again']) {
    const files = project.snapshot('catalog');
    rmSync(project.path('catalog'), { recursive: true });
    project.write({ ...files, 'datasets/orders.yaml': 'description: Restored.' }, 'catalog');
    await expect.poll(pageText, { interval: 200 }).toContain('Restored.');
    project.write({ 'catalog/datasets/orders.yaml': `description: ${word} it is.` });
    await expect.poll(pageText, { interval: 200 }).toContain(`${word} it is.`);
  }
});

test('an unknown page is a 404', async () => {
  const response = await fetch(`${server.url}datasets/nope/`);
  expect([response.status, await response.text()]).toEqual([404, expect.stringContaining('Page not found')]);
});
