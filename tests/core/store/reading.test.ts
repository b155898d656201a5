import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { readContent } from '../../../src/core/store/entity-file.ts';
import { SourceText } from '../../../src/core/store/source.ts';
import { stringifyYaml } from '../../../src/core/store/yaml/stringify.ts';
import { catalogOf } from '../../support/project.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

function datasetFrom(content, file = 'datasets/a.yaml') {
  const project = catalogOf({ [file]: content });
  return { dataset: project.catalog().all('dataset')[0], problems: project.problems() };
}

function readInMemory(text) {
  const findings = [];
  const place = { file: 'datasets/a.yaml', layer: '', kind: 'dataset' };
  return { data: readContent(place, new SourceText(place.file, text), findings).entity.document.data, findings };
}

describe('values', () => {
  test('stay as typed wherever the format wants text', () => {
    const { dataset, problems } = datasetFrom(`
id: 007
name: 2024
version: 1.10
description: true
customProperties: { since: 2024-01-02, size: 1e3, big: 9007199254740993, no: no }
fields:
  - { name: null, type: null, personal: yes, nullable: False, values: { 01: on, 1.0: ~ } }
`);
    expect(problems).toEqual([]);
    expect(dataset).toMatchObject({ id: '007', name: '2024', version: '1.10', description: 'true' });
    expect(dataset.customProperties).toEqual({ since: '2024-01-02', size: '1e3', big: '9007199254740993', no: 'no' });
    expect(dataset.fields[0]).toMatchObject({
      name: 'null',
      type: 'null',
      personal: true,
      nullable: false,
      values: { '01': 'on', '1.0': '~' },
    });
  });

  test('a key with no value, or null, is not set', () => {
    const { dataset, problems } = datasetFrom('description:\ntags:\ndomain: null\ntier: ~\n');
    expect(problems).toEqual([]);
    expect([dataset.description, dataset.tags, dataset.tier]).toEqual(['', [], undefined]);
  });

  test('anchors and merge keys work', () => {
    const { dataset, problems } = datasetFrom(
      'fields:\n  - &id { name: a, type: string, description: An id. }\n  - { <<: *id, name: b }\n',
    );
    expect(problems).toEqual([]);
    expect(dataset.fields[1]).toMatchObject({ name: 'b', type: 'string', description: 'An id.' });
  });

  test('__proto__ is an ordinary key', () => {
    const { dataset, problems } = datasetFrom(
      'customProperties: { __proto__: a }\n__proto__: { tier: P0 }\nconstructor: b\n',
    );
    expect(Object.entries(dataset.customProperties)).toEqual([['__proto__', 'a']]);
    expect(dataset.tier).toBeUndefined();
    expect(problems.map(({ rule }) => rule)).toEqual(['schema/unknown-key', 'schema/unknown-key']);
  });

  test.each([
    ['description: Order #5 total', '1:20', 'description: "Order #5 total"'],
    ['description: The # of rows', '1:18', 'description: "The # of rows"'],
    ['description: #1 seller', '1:14', 'description: "#1 seller"'],
  ])('%s warns that YAML cut the text', (line, position, quoted) => {
    expect(datasetFrom(`${line}\n`).problems).toEqual([
      {
        rule: 'yaml/cut-at-hash',
        severity: 'warning',
        at: `datasets/a.yaml:${position}`,
        message: expect.stringContaining(quoted),
      },
    ]);
  });

  test('an ordinary comment is no warning', () => {
    expect(datasetFrom('description: Orders # to be checked\ntier: P2 #for now\nname: "No #5" #x\n').problems).toEqual(
      [],
    );
  });
});

describe('files as people save them', () => {
  const text = 'description: |\n  Café “crème” €5\n  second line\ntier: P2\n';
  const utf16 = Buffer.from(text, 'utf16le');

  test.each([
    ['a BOM', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16 LE', Buffer.concat([Buffer.from([0xff, 0xfe]), utf16])],
    ['UTF-16 BE', Buffer.concat([Buffer.from([0xfe, 0xff]), Buffer.from(utf16).swap16()])],
    ['UTF-16 with no BOM', utf16],
    ['document markers', `---\n${text}---\n`],
  ])('%s reads like a clean file', (_, content) => {
    expect(datasetFrom(content)).toEqual(datasetFrom(text));
    expect(datasetFrom(content).dataset.description).toBe('Café “crème” €5\nsecond line\n');
  });

  test('Windows-1252 is read, with a warning that shows the guess', () => {
    const { dataset, problems } = datasetFrom(
      Buffer.from('tier: P2\ndescription: Caf\xe9 \x93cr\xe8me\x94 \x805\n', 'latin1'),
    );
    expect(dataset.description).toBe('Café “crème” €5');
    expect(problems).toMatchObject([
      { rule: 'files/legacy-encoding', severity: 'warning', at: 'datasets/a.yaml:2:17' },
    ]);
  });

  test('UTF-8 with one bad byte is not mistaken for a code page', () => {
    const { problems } = datasetFrom(
      Buffer.concat([Buffer.from('name: crème brûlée\ndescription: '), Buffer.from([0xe9, 0x0a])]),
    );
    expect(problems).toMatchObject([{ rule: 'files/unreadable', at: 'datasets/a.yaml:2:14' }]);
  });

  test.each(['datasets/a.yml', 'datasets/a.YAML', 'datasets/any/folder/a.yaml'])('%s is the dataset "a"', (file) => {
    expect(datasetFrom(text, file).dataset).toMatchObject({ id: 'a', tier: 'P2' });
  });

  test('front matter makes a Markdown file the whole entity, and positions stay true', () => {
    const { dataset, problems } = datasetFrom(
      '\ufeff---\r\ntier: P2\r\ndomian: x\r\n---\r\n# Docs\r\n',
      'datasets/a.md',
    );
    expect(dataset).toMatchObject({ id: 'a', tier: 'P2' });
    expect(problems).toMatchObject([{ rule: 'schema/unknown-key', at: 'datasets/a.md:3:1' }]);
  });
});

describe('properties', () => {
  test('whatever is written is read back, and an independent parser agrees', () => {
    const pairs = fc.uniqueArray(fc.tuple(awkwardText, awkwardText), { selector: ([key]) => key });
    return holds(awkwardText, awkwardText, pairs, (name, description, entries) => {
      const spec = { name, description, customProperties: Object.fromEntries(entries) };
      const written = stringifyYaml(spec);
      expect(readInMemory(written)).toEqual({ data: spec, findings: [] });
      expect(parse(written)).toEqual(spec);
    });
  });

  test('a damaged file gives findings with positions inside it, never an exception', () => {
    const clean =
      'id: a\nowners: [x, {id: y, type: expert}]\nlinks:\n  - url: https://a.example\nfields:\n  - &f {name: a}\n  - name: b\n    fields: [*f]\n    values:\n      k: v\n';
    return holds(
      fc.array(fc.tuple(fc.nat(clean.length), fc.nat(6), awkwardText), { minLength: 1, maxLength: 3 }),
      (edits) => {
        const text = edits
          .reduce((damaged, [at, cut, added]) => damaged.slice(0, at) + added + damaged.slice(at + cut), clean)
          .replaceAll('\r', '\n');
        const { data, findings } = readInMemory(text);
        for (const { location } of findings) {
          expect(location.column).toBeGreaterThan(0);
          expect(location.column).toBeLessThanOrEqual(text.split('\n')[location.line - 1].length + 1);
        }
        for (const field of data.fields ?? []) expect(typeof field.name).toBe('string');
      },
    );
  });
});
