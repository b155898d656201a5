import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { canonicalFieldPath, formatFieldPath, parseFieldPath } from '../../../src/core/model/field-path.ts';
import { idProblem, toId, toSlug } from '../../../src/core/model/ids.ts';
import { parseReference } from '../../../src/core/model/reference.ts';
import { assetUrn, datahubGuid } from '../../../src/core/model/urn.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

describe('field paths', () => {
  test.each([
    ['device.os', [{ key: 'device' }, { key: 'os' }]],
    ['items[].sku', [{ key: 'items' }, 'items', { key: 'sku' }]],
    ['prices.*', [{ key: 'prices' }, 'values']],
    ['conf."spark.app.id"', [{ key: 'conf' }, { key: 'spark.app.id' }]],
    ['Order Total', [{ key: 'Order Total' }]],
    ['""', [{ key: '' }]],
  ])('%s is read step by step', (path, steps) => {
    expect(parseFieldPath(path)).toEqual(steps);
  });

  test.each(['', '.a', 'a.', 'a..b', 'a[0]', 'a#b', '"open', 'a*', 'a[]b'])('%j is not a path', (path) => {
    expect(parseFieldPath(path)).toBeUndefined();
  });

  test('needless quotes are dropped', () => {
    expect(canonicalFieldPath('"a"."b.c"')).toBe('a."b.c"');
  });

  test('any steps survive being written and read', () => {
    const step = fc.oneof(
      fc.constantFrom('items', 'values'),
      awkwardText.map((key) => ({ key })),
    );
    return holds(fc.array(step, { minLength: 1 }), (steps) => {
      expect(parseFieldPath(formatFieldPath(steps))).toEqual(steps);
    });
  });
});

describe('ids', () => {
  test('any name gives a valid id', () => {
    return holds(awkwardText, fc.integer({ min: 1, max: 40 }), (name, times) => {
      expect(idProblem(toId(name.repeat(times)))).toBeUndefined();
    });
  });

  test('a slug is one safe path segment, from which the text can be recovered', () => {
    return holds(awkwardText.filter(Boolean), (text) => {
      const slug = toSlug(text);
      expect(slug).toMatch(/^[\w~-]([\w.~-]*[\w~-])?$/);
      expect(slug).not.toMatch(/\.html$|^con(\.|$)/i);
      expect(decodeURIComponent(slug.replaceAll('~', '%'))).toBe(text);
    });
  });

  test('long texts that differ only at the end get different short slugs', () => {
    const [a, b] = ['a', 'b'].map((end) => toSlug('漢'.repeat(60) + end));
    expect(a).not.toBe(b);
    expect(a.length).toBeLessThanOrEqual(200);
  });
});

describe('references and URNs', () => {
  test.each([
    ['orders', { name: 'orders' }],
    ['team:audio', { kind: 'team', name: 'audio' }],
    ['dataset:orders#"a#b"', { kind: 'dataset', name: 'orders', field: '"a#b"' }],
    ['urn:li:glossaryTerm:C#', { name: 'urn:li:glossaryTerm:C#' }],
    ['urn:li:dataset:(p,n,PROD)#id', { name: 'urn:li:dataset:(p,n,PROD)', field: 'id' }],
  ])('%s', (text, reference) => {
    expect(parseReference(text)).toEqual(reference);
  });

  test.each([
    [
      { platform: 'snowflake', instance: 'PROD', database: 'test_db', schema: 'test_schema' },
      '94c696a054bab40b73e640a7f82e3b1c',
    ],
    [{ platform: 'vertexai', project_id: 'test-project-id' }, '29746a9030349f4340ed74b46913dab6'],
    [{ path: 'Café' }, 'a16d629dac9df64477c0a13ddccd5b79'],
  ])("the GUID of %j is DataHub's", (key, guid) => {
    expect(datahubGuid(key)).toBe(guid);
  });

  test('commas and parentheses are escaped, and nothing else', () => {
    expect(assetUrn('dataset', 's3', 'a b/(c,d)%', 'DEV')).toBe(
      'urn:li:dataset:(urn:li:dataPlatform:s3,a b/%28c%2Cd%29%,DEV)',
    );
  });
});
