import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { editEntity, ensureField } from '../../../src/authoring/edit/entity-editor.ts';
import { FileEdits } from '../../../src/core/store/file-edits.ts';
import { YamlEditor } from '../../../src/core/store/yaml/editor.ts';
import { catalogOf } from '../../support/project.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

function edited(text, change) {
  const editor = new YamlEditor('a.yaml', text);
  change(editor);
  return editor.text;
}

describe('only the edited lines change', () => {
  test.each([
    ['a: 1.10 # one\nb:   old # two\n', ['b'], 'new', 'a: 1.10 # one\nb:   new # two\n'],
    ['a: x\n\n# end\n', ['b'], '007', 'a: x\nb: "007"\n\n# end\n'],
    ['a: x', ['b', 'c'], ['d', 'e'], 'a: x\nb:\n  c: [d, e]'],
    ['# only this\n', ['a'], 'b', '# only this\na: b\n'],
    ['a: x\nfields:\n- name: f\n', ['b'], 'y', 'a: x\nb: "y"\nfields:\n- name: f\n'],
    ['a: | # why\n  old\n\nb: x\n', ['a'], 'one\ntwo', 'a: |- # why\n  one\n  two\n\nb: x\n'],
    ['a: old # why\n', ['a'], 'one\ntwo', 'a: "one\\ntwo" # why\n'],
    ['a:\nb: x\n', ['a', 0], 'one', 'a: [one]\nb: x\n'],
    ['f:\n  - { name: a }\n', ['f', 0, 'd'], 'x, z', 'f:\n  - { name: a, d: "x, z" }\n'],
    ['f:\n  - { name: a } # a\n', ['f', 1], { name: 'b' }, 'f:\n  - { name: a } # a\n  - { name: b }\n'],
    ['f:\n- name: a\ng: x\n', ['f', 1], { name: 'b', d: 'c' }, 'f:\n- name: a\n- name: b\n  d: c\ng: x\n'],
    ['a: &o [x]\nb: *o\nc: *o\n', ['b', 1], 'z', 'a: &o [x]\nb: [x, z]\nc: *o\n'],
    ['a: &o [x]\nb: *o\n', ['a', 1], 'z', 'a: &o [x, z]\nb: [x]\n'],
    [
      'a: &o { p: { q: r } }\nb:\n  <<: *o\n',
      ['b', 'p', 's'],
      't',
      'a: &o { p: { q: r } }\nb:\n  <<: *o\n  p:\n    q: r\n    s: t\n',
    ],
  ])('setting in %j', (before, path, value, after) => {
    expect(edited(before, (editor) => editor.set(path, value))).toBe(after);
    expect(edited(after, (editor) => editor.set(path, value))).toBe(after);
  });

  test.each([
    ['a: [x, z] # c\n', ['a', 0], 'a: [z] # c\n'],
    ['a: [x, z] # c\n', ['a', 1], 'a: [x] # c\n'],
    ['# top\na: [x]\n# b\nb: c\n', ['a', 0], '# top\n# b\nb: c\n'],
    ['a:\n  - x # x\n  # z\n  - z\n', ['a', 0], 'a:\n  # z\n  - z\n'],
    ['a:\n  - p: q\n    r: s\n', ['a', 0, 'p'], 'a:\n  - r: s\n'],
  ])('removing from %j', (before, path, after) => {
    expect(edited(before, (editor) => editor.remove(path))).toBe(after);
  });
});

test('any edit of any document reads back as asked, and keeps the comments', () => {
  const text = fc.oneof(awkwardText, fc.constantFrom('a\nb', ' a\n\n', 'x: y', '- z', '#', 'null', 'a, b]'));
  const key = fc.constantFrom('a', 'b', 'fields', 'c d', '1');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(key, tie('value'), { noNullPrototype: true }),
    ),
  }));
  const documents = fc.dictionary(key, value, { minKeys: 1, noNullPrototype: true });
  const pathsIn = (data, path = []) =>
    typeof data === 'string'
      ? []
      : [...(Array.isArray(data) ? data.entries() : Object.entries(data))].flatMap(([step, item]) => [
          [...path, step],
          ...pathsIn(item, [...path, step]),
        ]);

  return holds(
    documents,
    value,
    fc.nat(),
    fc.constantFrom('any', 'flow'),
    fc.boolean(),
    (shared, added, pick, collectionStyle, indentSeq) => {
      const data = JSON.parse(JSON.stringify(shared));
      const before = `# first\n${stringify(data, { collectionStyle, indentSeq, lineWidth: 40, aliasDuplicateObjects: false })}# last\n`;
      const paths = pathsIn(data);
      const path = paths[pick % paths.length];
      const after = edited(before, (editor) => {
        editor.set(path, added);
        editor.set(['new'], added);
      });
      path.slice(0, -1).reduce((holder, step) => holder[step], data)[path.at(-1)] = added;
      expect(parse(after)).toEqual({ ...data, new: added });
      const pruned = edited(after, (editor) => editor.remove(path));
      expect(parse(pruned).new).toEqual(added);
      expect(pathsIn(parse(pruned)).length).toBeLessThan(pathsIn(parse(after)).length);
      expect(pruned).toMatch(/^# first\n[\s\S]*# last\n$/);
    },
  );
});

describe('a file keeps the way it was saved', () => {
  test.each([
    ['CRLF and a BOM', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ])('%s', (_, save) => {
    const project = catalogOf({ 'tags/a.yaml': save('# café\nname: A\n') });
    const edits = new FileEdits(project.path('catalog'));
    edits.yaml('tags/a.yaml').set(['description'], 'Crème');
    edits.save();
    expect(readFileSync(project.path('catalog/tags/a.yaml'))).toEqual(save('# café\nname: A\ndescription: Crème\n'));
  });
});

test('a nested field is found in front matter, and an entity that has only a generated file gets its own', () => {
  const project = catalogOf({
    'datasets/a.md': '---\nfields:\n  - name: items\n    type: array\n    fields:\n      - name: sku\n---\n# Docs\n',
    'generated/x/datasets/b.yaml': 'fields: [{ name: id }]\n',
  });
  const edits = new FileEdits(project.path('catalog'));
  for (const [id, field] of [
    ['a', 'items[].sku'],
    ['b', 'id'],
  ]) {
    const editor = editEntity(edits, project.catalog(), { kind: 'dataset', id });
    editor.set([...ensureField(editor, field), 'description'], 'Said.');
  }
  expect(edits.save()).toEqual(['datasets/a.md', 'datasets/b.yaml']);
  expect(project.read('catalog/datasets/a.md')).toContain(
    '      - name: sku\n        description: Said.\n---\n# Docs\n',
  );
  expect(project.read('catalog/datasets/b.yaml')).toBe('fields:\n  - name: id\n    description: Said.\n');
});

test('a file that changed meanwhile is not overwritten', () => {
  const project = catalogOf({ 'tags/a.yaml': 'name: A\n' });
  const edits = new FileEdits(project.path('catalog'));
  edits.yaml('tags/a.yaml').set(['name'], 'B');
  project.write({ 'catalog/tags/a.yaml': 'name: C\n' });
  expect(() => edits.save()).toThrow('changed by something else');
  expect(project.read('catalog/tags/a.yaml')).toBe('name: C\n');
});
