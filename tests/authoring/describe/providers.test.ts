import { setTimeout } from 'node:timers/promises';
import OpenAI from 'openai';
import { describe, expect, test } from 'vitest';
import { explainFailure } from '../../../src/authoring/describe/provider.ts';
import { endpointOf } from '../../../src/authoring/describe/settings.ts';
import { CONFIG, drafting } from '../../support/drafts.ts';
import { KEY } from '../../support/models.ts';

const FAULTS = {
  limited: [{ status: 429, headers: { 'retry-after': '3600' } }, 'answered 429'],
  broken: [{ status: 500, headers: { 'retry-after-ms': '1' } }, 'answered 500'],
  refused: [{ text: '', ending: 'refused' }, 'refused'],
  cut: [{ text: '{"description": "One', ending: 'cut' }, 'cut off'],
  prose: [{ text: 'Gladly!' }, 'not JSON'],
  shape: [{ json: { description: { owners: ['x'] } } }, 'not JSON'],
};
const datasets = (ids) => Object.fromEntries(ids.map((id) => [`datasets/${id}.yaml`, 'owners: [audio]\n']));
const settings = (provider) => ({ 'catalog.yaml': CONFIG.replace('anthropic', provider) });

describe.each(['anthropic', 'openai'])('%s', (provider) => {
  test('each kind of bad answer fails its dataset alone, and a rerun resumes', async () => {
    const { repo, model } = await drafting({ ...settings(provider), ...datasets(Object.keys(FAULTS)) });
    model.answer = ({ dataset }) => FAULTS[dataset]?.[0];
    const { status, stdout, stderr } = await repo.fieldbook('describe', '--retries', '1', '--json');
    const { failed, drafts } = JSON.parse(stdout);
    expect([status, drafts.length]).toEqual([1, 3]);
    expect(Object.fromEntries(failed.map(({ dataset, error }) => [dataset, error]))).toEqual(
      Object.fromEntries(Object.entries(FAULTS).map(([id, [, cause]]) => [id, expect.stringContaining(cause)])),
    );
    expect(stderr).toContain('7 calls, 500 tokens in and 50 out.');
    // Only the 500 is tried again: an hour is too long to wait.
    expect(model.calls).toHaveLength(8);

    model.answer = () => undefined;
    const next = await repo.succeeds('describe', '--max-calls', '2', '--json');
    expect([next.drafts.map(({ dataset }) => dataset), next.remaining]).toEqual([['broken', 'cut'], 4]);
  });

  test('a bad key stops the run at its first call, and is not printed', async () => {
    const { repo, model } = await drafting({ ...settings(provider), ...datasets(['a', 'b']) });
    const variable = `${provider.toUpperCase()}_API_KEY`;
    repo.env[variable] = 'dummy-wrong';
    const { status, stderr } = await repo.fieldbook('describe', '--retries', '2');
    expect([status, model.calls.length]).toEqual([1, 1]);
    expect(stderr).toContain(`401: Incorrect API key: [the key]. Check the key in ${variable}.`);
  });

  test('a call waits as long as Retry-After says, and no longer than the time-out', async () => {
    const { repo, model } = await drafting(settings(provider));
    model.answer = () =>
      model.calls.length === 1 ? { status: 429, headers: { 'retry-after': '0.6' } } : { hang: true };
    const { stderr } = await repo.fieldbook('describe', '--retries', '1', '--timeout', '1');
    expect(model.calls[1].at - model.calls[0].at).toBeGreaterThanOrEqual(590);
    expect(stderr).toContain('No answer came within 1 s');
  });
});

test('calls overlap up to the bound, and a server is asked without the parameters that it refuses', async () => {
  const { repo, model } = await drafting({ ...settings('openai'), ...datasets(['a', 'b', 'c']) });
  let [running, most] = [0, 0];
  model.answer = async ({ body }) => {
    if (body.response_format) return { status: 400, message: 'response_format is not supported' };
    if (!body.max_tokens) return { status: 422, message: { detail: [{ loc: ['body', 'max_completion_tokens'] }] } };
    most = Math.max(most, ++running);
    while (model.calls.length === 4) await setTimeout(5);
    await setTimeout(20);
    running--;
    return { text: 'So {x}.</think>Here:\n```json\n{"description": "Fine."}\n```\nDone.' };
  };
  expect((await repo.succeeds('describe', '--concurrency', '2', '--json')).drafts).toHaveLength(4);
  expect(most).toBe(2);
});

test.each([
  ['Your credit balance is too low', 'run', 'credit.'],
  ['API key not valid', 'run', 'Check the key'],
  ['Invalid model: m', 'run', "model's name"],
  ["This model's context is 4096 tokens", 'call', '--budget'],
])('a 400 that says %s costs the %s', (message, scope, fix) => {
  const error = OpenAI.APIError.generate(400, { error: { message } }, undefined, new Headers());
  expect(explainFailure(error, OpenAI, {}, {})).toMatchObject({ scope, message: expect.stringContaining(fix) });
});

test('catalog.yaml alone cannot send a key to another machine', () => {
  const written = { provider: 'openai', model: 'm', baseUrl: 'https://models.example/v1' };
  const env = { OPENAI_API_KEY: KEY };
  expect(() => endpointOf(written, {}, env)).toThrow('would send OPENAI_API_KEY to "https://models.example/v1"');
  expect(() => endpointOf({ ...written, baseUrl: 'http://localhost.example' }, {}, env)).toThrow('would send');
  expect(endpointOf(written, { baseUrl: written.baseUrl }, env).key).toBe(KEY);
  expect(endpointOf(written, {}, { ...env, OPENAI_BASE_URL: 'http://127.0.0.1:1' }).baseUrl).toBe('http://127.0.0.1:1');
  expect(endpointOf(written, {}, {}).key).toBeUndefined();
  expect(() => endpointOf({ provider: 'anthropic', model: 'm' }, {}, env)).toThrow('Set ANTHROPIC_API_KEY');
});

test('with no provider, it says what is missing and how to set one', async () => {
  const { repo, model } = await drafting({ 'catalog.yaml': 'format: 1\n' });
  const { stdout, stderr } = await repo.succeeds('describe');
  expect(stdout).toBe('plays  3 missing  its own description, song and seconds\n');
  expect(stderr).toContain('provider: anthropic');
  expect([model.calls, repo.git('branch')]).toEqual([[], '* main\n']);
});
