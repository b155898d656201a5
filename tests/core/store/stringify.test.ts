import * as fc from 'fast-check';
import { dump } from 'js-yaml';
import { expect, test } from 'vitest';
import { stringifyYaml } from '../../../src/core/store/yaml/stringify.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

const PIECES = [..."aaZe1_.,#/()'-: \n\u2028", 'No', 'y', 'null', 'NaN', 'Off', '\n\n', '...', '|+\n'];
const text = fc.oneof(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 6 }), awkwardText);
const key = fc.oneof(fc.constantFrom('name', 'fields', 'sql'), text);
const { mapping } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    text,
    text,
    fc.constantFrom(true, 0, 1.5, null, undefined),
    tie('list'),
    tie('mapping'),
  ),
  list: fc.array(tie('value'), { maxLength: 3 }),
  mapping: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
}));

test('generated YAML is byte for byte what js-yaml alone would write', () =>
  holds(mapping, (data) => {
    const options = { lineWidth: -1, noRefs: true, skipInvalid: true, quoteStyle: 'double' };
    expect(stringifyYaml(data)).toBe(dump(data, options));
  }));
