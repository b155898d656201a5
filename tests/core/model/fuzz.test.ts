import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalFieldPath } from '../../../src/core/model/field-path.ts';
import { parseReference } from '../../../src/core/model/reference.ts';
import { assetUrn } from '../../../src/core/model/urn.ts';
import { compareVersions } from '../../../src/core/model/version.ts';
import { assetKeyOf, schemaFieldOf, schemaFieldUrn } from '../../../src/lib/datahub/urns.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

// DataHub leaves "%" unescaped, so text that looks like one of its escapes cannot come back as it was.
const part = awkwardText.filter((text) => text !== '' && !/%(2[89c]|e2)/i.test(text));

test('a URN gives back the parts that it was made from', () =>
  holds(part, part, part, (platform, name, fieldPath) => {
    const dataset = assetUrn('dataset', platform, name, 'PROD');
    expect(assetKeyOf(dataset)).toEqual({ platform, name, environment: 'PROD' });
    expect(schemaFieldOf(schemaFieldUrn(dataset, fieldPath))).toEqual({ dataset, fieldPath });
    expect(parseReference(`${dataset}#id`)).toEqual({ name: dataset.normalize('NFC'), field: 'id' });
  }));

test('any text is either no field path, or has one spelling', () =>
  holds(awkwardText, (text) => {
    const path = canonicalFieldPath(text);
    expect(path && canonicalFieldPath(path)).toBe(path);
  }));

test('any texts have one order as versions', () => {
  const version = fc.oneof(awkwardText, fc.string({ unit: fc.constantFrom(...'0129.-+vab'), maxLength: 8 }));
  return holds(version, version, version, (a, b, c) => {
    const [low, middle, high] = [a, b, c].sort(compareVersions);
    expect(
      Math.max(compareVersions(low, middle), compareVersions(middle, high), compareVersions(low, high)),
    ).toBeLessThanOrEqual(0);
    expect(Math.sign(compareVersions(low, high)) + Math.sign(compareVersions(high, low))).toBe(0);
  });
});
