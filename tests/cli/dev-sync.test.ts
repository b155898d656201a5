import { rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { model, writeDbt } from '../support/dbt.ts';
import { catalogOf } from '../support/project.ts';

let project;
let server;

const describeOrders = (description) => writeDbt(project, [model('orders', { description })]);
const served = async () => (await fetch(new URL('api/datasets/orders.json', server.url))).text();

beforeAll(async () => {
  project = catalogOf({ 'catalog.yaml': 'format: 1\nimports: [{ from: dbt, path: ../target }]\n' });
  describeOrders('As it was at the start.');
  server = await project.serve('dev');
});
afterAll(() => server.stop());

test('dev imports the manifest that is there when it starts', async () => {
  await expect.poll(served, { interval: 200 }).toContain('As it was at the start.');
});

test('it keeps the layer and says so when the manifest is half written', async () => {
  project.write({ 'target/manifest.json': project.read('target/manifest.json').slice(0, 200) });
  await expect.poll(server.output).toMatch(/ends too early.*Failed, and kept as it was/s);
  expect(await served()).toContain('As it was at the start.');
});

test('it follows a manifest that is written after target/ was deleted', async () => {
  rmSync(project.path('target'), { recursive: true });
  await expect.poll(server.output).toContain('There is no file or folder');
  describeOrders('As it is now.');
  await expect.poll(served, { interval: 200 }).toContain('As it is now.');
});

test('it leaves the write lock free for other commands', () => {
  expect(project.run('sync')).toMatchObject({ status: 0, stdout: expect.stringContaining('No file changed.') });
});
