import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareVersions } from '../../../src/core/model/version.ts';
import { DocumentFramer } from '../../../src/lib/records/framers.ts';
import { PADDING, padded, Scanner } from '../../../src/lib/records/json/scanner.ts';
import { ARRAY, HASH, INTEGER, NUMBER, OBJECT, STRING, TYPE } from '../../../src/lib/records/json/tape.ts';
import { timeIn } from '../../../src/sources/crawl/profile/times.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

const scanner = new Scanner();
const { tape } = scanner;
const BROKEN = Symbol('broken');

function rebuild(token) {
  const type = tape.at(token, TYPE);
  const inside = type >= OBJECT ? [...tape.inside(token)].reverse() : [];
  if (type === OBJECT) return Object.fromEntries(inside.map((member) => [tape.key(member), rebuild(member)]));
  if (type === ARRAY) return inside.map(rebuild);
  if (type === INTEGER || type === NUMBER) return tape.numbers[token];
  return type === STRING ? tape.text(token) : JSON.parse(tape.text(token));
}

function scanned(text) {
  const bytes = padded(text);
  const end = bytes.length - PADDING;
  if (scanner.scan(bytes, 0, end) !== end) return BROKEN;
  scanner.unescape();
  return rebuild(tape.root);
}

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return BROKEN;
  }
}

const value = fc.oneof(fc.jsonValue({ stringUnit: 'binary', maxDepth: 4 }), fc.dictionary(awkwardText, awkwardText));
const escapeAll = (text) =>
  text.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

test('the scanner reads valid JSON as JSON.parse does', () => {
  return holds(value, fc.constantFrom('', '\t', '  '), fc.boolean(), (data, indent, isAscii) => {
    const text = JSON.stringify(data, null, indent);
    expect(scanned(isAscii ? escapeAll(text) : text)).toEqual(JSON.parse(text));
  });
});

test('the scanner agrees with JSON.parse on damaged JSON', () => {
  const piece = fc.constantFrom(...'{}[]",:\\-+.eE019 \n\0\u001ftnu', '', '\\u12', 'null', 'fals');
  return holds(
    fc.jsonValue({ maxDepth: 3 }),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), piece), { minLength: 8, maxLength: 8 }),
    (data, edits) => {
      const clean = JSON.stringify(data);
      // After a key that ends in a backslash, Node 24's own parser can take the key "\n" of a later text for that one.
      fc.pre(!clean.includes('\\\\":'));
      for (const [at, cut, added] of edits) {
        const text = clean.slice(0, at % (clean.length + 1)) + added + clean.slice((at % (clean.length + 1)) + cut);
        expect(scanned(text), text).toEqual(parsed(text));
      }
    },
  );
});

test('the scanner agrees with JSON.parse on anything like a number', () => {
  return holds(fc.array(fc.string({ unit: fc.constantFrom(...'-+.eE001234567899'), maxLength: 22 })), (texts) => {
    for (const text of texts) expect(scanned(text), text).toEqual(parsed(text));
  });
});

test('a text has one hash, however it is escaped', () => {
  const hashOf = (json) => [scanned(json), tape.identity(tape.root, HASH)];
  return holds(awkwardText, (text) => {
    expect(hashOf(escapeAll(JSON.stringify(text)).replace(/^"a/, '"\\u0061'))).toEqual(hashOf(JSON.stringify(text)));
  });
});

test('records are framed alike wherever the blocks happen to end', () => {
  const record = fc.dictionary(awkwardText, value);
  return holds(
    fc.array(record),
    fc.constantFrom('', ' '),
    fc.constantFrom('list', 'wrapped', 'run'),
    fc.integer({ min: 1, max: 40 }),
    (records, indent, form, step) => {
      const json = (data) => JSON.stringify(data, null, indent);
      const text = {
        list: json(records),
        wrapped: json({ a: [{}], b: { n: 1, c: records }, z: '[' }),
        run: records.map(json).join(indent && ',\n'),
      }[form];
      const [all, framer, found] = [Buffer.from(text), new DocumentFramer(form === 'wrapped' ? ['b', 'c'] : []), []];
      for (let [from, to] = [0, 0]; to < all.length; ) {
        to += step;
        const [bytes, spans] = [all.subarray(from, to), []];
        const used = framer.frame(bytes, to >= all.length, spans);
        for (let span = 0; span < spans.length; span += 3) {
          found.push(JSON.parse(bytes.toString('utf8', spans[span], spans[span + 1])));
          expect(spans[span + 2]).toBe(all.toString('latin1', 0, from + spans[span]).split('\n').length);
        }
        from += used;
      }
      expect(found).toEqual(JSON.parse(JSON.stringify(records)));
    },
  );
});

test('times are read as Date.parse reads them', async () => {
  const date = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  await holds(date, fc.constantFrom('Z', '+05:30', '-0800'), fc.constantFrom(16, 19, 23), (moment, zone, length) => {
    const text = moment.toISOString().slice(0, length) + zone;
    expect(timeIn(Buffer.from(text), 0, text.length)).toBe(Date.parse(text));
  });
  for (const text of ['2026-13-01', '2026-02-30', '2026-01-01T25:00', '2026-01-01-04:25', '2026-01-01 and so on']) {
    expect(timeIn(Buffer.from(text), 0, text.length)).toBeNaN();
  }
});

test.each([
  [
    [
      '1.9.0',
      '1.10.0-alpha',
      '1.10.0-alpha.1',
      '1.10.0-alpha.beta',
      '1.10.0-beta.2',
      '1.10.0-beta.11',
      '1.10.0-rc1',
      '1.10.0',
      '1.10.0+7',
      'v1.10.1',
    ],
  ],
  [['9', '10', '10.0.1', '20151103030248', '99999999999999999998', '99999999999999999999']],
  [['andr-1.7.1', 'andr-1.10.0', 'ios-1.0']],
])('versions are in the order %j', (versions) => {
  expect(versions.toReversed().sort(compareVersions)).toEqual(versions);
});

test('the order of versions is total', () => {
  const version = fc.string({ unit: fc.constantFrom(...'0019..-+vaB'), maxLength: 6 });
  return holds(fc.uniqueArray(version, { maxLength: 12 }), (versions) => {
    const sorted = versions.toSorted(compareVersions);
    for (const [index, low] of sorted.entries()) {
      for (const high of sorted.slice(index + 1))
        expect([compareVersions(low, high) < 0, compareVersions(high, low) > 0]).toEqual([true, true]);
    }
  });
});
