import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { peer } from './peer.ts';

// A virtual environment starts with pip, so asking for pip needs no registry.
const ONLY_PIP = { pip: ['--no-index', 'pip'] };
const python = await peer('python', { pins: ONLY_PIP });

test.skipIf(python.missing)('two callers at once get one install, which is kept until its pins change', async () => {
  const root = new Project().dir;
  const ask = (pins) => peer('python', { pins, root });
  const [first, second] = await Promise.all([ask(ONLY_PIP), ask(ONLY_PIP)]);
  expect(await first.run('pip', ['--version'])).toContain(first.folder);
  expect([second.folder, (await ask(ONLY_PIP)).folder]).toEqual([first.folder, first.folder]);
  expect(readdirSync(root).filter((name) => name.includes('.'))).toEqual([basename(first.folder)]);

  const changed = await ask({});
  expect(changed.missing).toBeUndefined();
  expect(changed.folder).not.toBe(first.folder);
});

test.skipIf(python.missing)('a program that cannot be installed is reported by name, with the reason', async () => {
  const [root, reports] = [new Project().dir, []];
  const pins = { pip: ['--no-index', 'absent==1.0'] };
  const { missing } = await peer('ghost', { pins, root, report: (message) => reports.push(message) });
  expect(missing).toMatch(/need ghost are skipped.*No matching distribution found for absent==1.0/s);
  expect(reports).toEqual([missing]);
  expect(readdirSync(root)).toEqual([]);
});
