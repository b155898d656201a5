import * as fc from 'fast-check';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { expect, test } from 'vitest';
import { connectToGitHub } from '../../../src/lib/github/client.ts';
import { code, codeBlock, fitBody, link, markdownTable, plain } from '../../../src/lib/github/markdown.ts';
import { walk } from '../../../src/lib/markdown/parse.ts';
import { githubFailure, githubServer } from '../../support/github.ts';
import { Project } from '../../support/project.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

const parse = (text) => [...walk(unified().use(remarkParse).use(remarkGfm).parse(text))];
const MARKUP = ['@acme/all', 'fixes #1', 'GH-2', 'https://a.example', 'www.a.example', '</table>', '```', '1. ', '---'];
const pieces = fc.array(fc.oneof(awkwardText, fc.constantFrom(...MARKUP)), { maxLength: 3 });

test('no text adds markup, a cell, a mention or a link to a body', () =>
  holds(pieces, (parts) => {
    const text = parts.join('');
    const nodes = parse(
      [plain(text), markdownTable(['a', 'b'], [[plain(text), code(text)]]), codeBlock(text)].join('\n\n'),
    );
    const types = nodes.map(({ type }) => type).filter((type) => !['text', 'inlineCode', 'paragraph'].includes(type));
    expect(types.sort().join(' ')).toBe('code root table tableCell tableCell tableCell tableCell tableRow tableRow');
    for (const { value } of nodes.filter(({ type }) => type === 'text')) expect(value).not.toMatch(/[@#]\w|GH-\d/);
  }));

test('a link leads only to the web, and a body is cut between blocks', () => {
  expect(link('a', 'javascript:alert(1)')).toBe('a');
  expect(link('a', 'https://a.example/x)|y')).toBe('[a](https://a.example/x%29%7Cy)');
  expect(fitBody(['one', 'two', 'three and four'], (left) => `+${left}`, 14)).toBe('one\n\ntwo\n\n+1');
});

test('the client follows pages, and explains failures', async () => {
  const server = await githubServer();
  const { dir } = new Project();
  const pulls = (env) => {
    const { api, repository } = connectToGitHub(dir, { ...server.env, ...env });
    return api.paginate('GET /repos/{owner}/{repo}/pulls', repository);
  };
  server.route('GET /pulls', () => ({ body: [1, 2, 3, 4, 5] }));
  expect(await pulls({ GITHUB_TOKEN: '', GH_TOKEN: server.env.GITHUB_TOKEN })).toEqual([1, 2, 3, 4, 5]);
  await expect(pulls({ GITHUB_TOKEN: 'wrong' })).rejects.toThrow('401: Bad credentials. Check the token');
  await expect(pulls({ GITHUB_REPOSITORY: 'acme/other' })).rejects.toThrow('Check that acme/other exists');
  expect(() => pulls({ GITHUB_TOKEN: '' })).toThrow('Set GITHUB_TOKEN');
  server.route('GET /pulls', () => githubFailure(403, 'API rate limit exceeded', { 'x-ratelimit-remaining': '0' }));
  await expect(pulls()).rejects.toThrow('again later');
});
