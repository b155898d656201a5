import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { plainText, renderCode, renderProse } from '../../src/lib/markdown/render.ts';
import { awkwardText, holds } from '../support/seeded.ts';

function textIn(html) {
  return html
    .replace(/<[^>]*>/g, '')
    .replaceAll('&#x3C;', '<')
    .replaceAll('&#x26;', '&');
}

test.each([
  'Set {a} when <5',
  'array<string> or struct<id:int>',
  'import duties from "abroad"',
  '<script>alert(1)</script>',
  '<img src=x onerror=alert(1)>',
  '[click](javascript:alert(1))',
  '[old](../nowhere.md)',
  'about ~5 to ~10 of stg_a__b_c',
  '{{ doc("orders") }}',
])('%s is shown as typed', (text) => {
  const html = renderProse(text);
  expect(textIn(html)).toBe(text);
  expect(html.match(/<\w+/g)).toEqual(['<p']);
});

test('a sentence in MDX may start with "import"', () => {
  expect(renderProse('import duties are *included*', { mdx: true })).toBe('<p>import duties are <em>included</em></p>');
});

test('Markdown is rendered', () => {
  const html = renderProse('# Title\n\n**a** `b` [c](https://c.example)\n\n| d |\n| - |\n| e |');
  for (const part of [
    '<h3>Title</h3>',
    '<strong>a</strong>',
    '<code>b</code>',
    '<a href="https://c.example">c</a>',
    '<td>e</td>',
  ]) {
    expect(html).toContain(part);
  }
});

test('an image becomes a link, so that opening a page calls no other host', () => {
  expect(renderProse('![chart](https://c.example/a.png)')).toBe('<p><a href="https://c.example/a.png">chart</a></p>');
});

test('text that is too costly to parse is shown as typed', () => {
  const text = '*a ['.repeat(10_000);
  expect(textIn(renderProse(text))).toBe(text);
});

test('no text yields markup that can run', () => {
  const piece = fc.oneof(
    awkwardText,
    fc.constantFrom(
      '<script>',
      '<a href="',
      '](javascript:x)',
      '[a]',
      '[a]: data:x\n',
      '<javascript:x>',
      '![',
      '" onload="',
      '\n\n',
      '```',
    ),
  );
  return holds(fc.array(piece), fc.boolean(), (pieces, mdx) => {
    for (const tag of renderProse(pieces.join(''), { mdx }).match(/<[^>]*>/g) ?? []) {
      expect(tag).toMatch(
        /^<\/?(p|a|em|strong|del|code|pre|span|h[3-6]|ul|ol|li|blockquote|br|hr|table|thead|tbody|tr|th|td)\b/,
      );
      expect(tag).not.toMatch(/ on\w+=|href="(?!https?:|mailto:)/);
    }
  });
});

test('the shortcut for simple text gives what the parser would', () => {
  const unit = fc.constantFrom(...'ab1 ._-+=!)(:_`', 'www.', '1. ', '`a_b`', '`_._`');
  return holds(fc.constantFrom(...'a1'), fc.string({ unit }), (first, rest) => {
    // A line end changes nothing, except that the parser is used.
    expect(renderProse(first + rest)).toBe(renderProse(`${first}${rest}\n`));
    expect(plainText(first + rest).replace(/ +/g, ' ')).toBe(plainText(`${first}${rest}\n`));
  });
});

test('no two headings share an anchor', () => {
  const ids = renderProse('# a\n# a\n# a-1', { anchorPrefix: 'docs-' }).match(/docs-[\w-]+/g);
  expect(ids).toEqual(['docs-a', 'docs-a-1', 'docs-a-1-1']);
});

test('highlighting changes no character of the code', () => {
  return holds(
    fc.array(fc.oneof(awkwardText, fc.constantFrom('select ', '--', '/*', '*/'))),
    fc.constantFrom('sql', 'python', 'json', 'yaml'),
    (pieces, language) => {
      expect(textIn(renderCode(pieces.join(''), language))).toBe(pieces.join(''));
    },
  );
});
