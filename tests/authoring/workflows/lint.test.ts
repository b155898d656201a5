import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLinter } from 'actionlint';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { workflowTexts } from '../../../src/authoring/init/workflows.ts';
import { CHECKOUT } from '../../support/project.ts';

const own = globSync('.github/workflows/*.yml', { cwd: CHECKOUT }).map((path) => [
  path,
  readFileSync(join(CHECKOUT, path), 'utf8'),
]);
const ODD = { folder: `it's "a": #1 $x/é`, branch: '!c++/"v1",#2', site: '$& __site__/site' };
const [odd, withDbt] = [workflowTexts(ODD), workflowTexts(ODD, true)];

// One instance cannot be used twice.
const lint = async (path, text) => (await createLinter())(text, path).map(({ kind, message }) => `${kind}: ${message}`);

test.each([...own, ...odd, ...withDbt])('%s passes actionlint', async (path, text) => {
  expect(await lint(path, text)).toEqual([]);
});

test.each([
  ['needs.validate.result }}', 'needs.validat.result }}', 'expression: property "validat" is not defined'],
  ['pull-requests: write', 'pull-request: write', 'permissions: unknown permission scope'],
  ['--result "$RESULT"', `--result "$\{{ github.event.pull_request.title }}"`, 'potentially untrusted'],
])('actionlint catches a fault planted at %s', async (sound, faulty, message) => {
  const path = '.github/workflows/catalog.yml';
  expect((await lint(path, odd.get(path).replace(sound, faulty))).join()).toContain(message);
});

test.each([
  ['', odd],
  ['with dbt, ', withDbt],
])('%seach job has the least rights, no shell holds an expression, and pull requests see no secret', (_, texts) => {
  const workflows = [...texts.values()].map((text) => parse(text));
  const jobs = workflows.flatMap((workflow) => Object.entries(workflow.jobs));
  const writes = jobs.map(([id, { permissions }]) => [
    id,
    Object.keys(permissions).filter((scope) => permissions[scope] === 'write'),
  ]);
  expect(Object.fromEntries(writes)).toEqual({
    validate: ['pull-requests'],
    recheck: ['actions'],
    build: [],
    publish: ['pages', 'id-token'],
    refresh: ['contents', 'pull-requests'],
    describe: ['contents', 'pull-requests'],
    remind: ['issues'],
  });
  expect(jobs.flatMap(([, { steps }]) => steps).filter(({ run }) => /\$\{\{/.test(run))).toEqual([]);
  expect(JSON.stringify(workflows[0])).not.toMatch(/secrets|pull_request_target/);
  expect(workflows[0].on.workflow_run.workflows).toEqual([workflows[1].name]);
  expect(workflows[0].on.push.branches).toEqual(['\\!c\\+\\+/"v1",#2']);
});
