import { renameSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { moveEntity } from '../../../src/authoring/edit/move.ts';
import { FileEdits } from '../../../src/core/store/file-edits.ts';
import { catalogOf } from '../../support/project.ts';
import { aspectsIn, column, errorsIn, exported, imported, importInto, mcp, schemaOf, table } from './support.ts';

const T = table('t');
const glossary = (description) =>
  `version: 1\nowners: { users: [sam] }\nterms: [{ name: A, description: ${description} }, { name: B, description: ${description} }]`;
const ids = (project, kind) =>
  project
    .catalog()
    .all(kind)
    .map(({ id }) => id);
const tagged = (...tags) => ({ tags: tags.map((tag) => ({ tag: `urn:li:tag:${tag}` })) });

describe('a second import', () => {
  const values =
    'id: t\nplatform: postgres\nstructured_properties: { days: 30 }\nglossary_terms: [A]\ndownstreams: ["DOWN"]'.replace(
      'DOWN',
      table('u'),
    );
  const definition = '- { id: days, type: number, display_name: Days, entity_types: [dataset] }';
  const inputs = [values, definition, glossary('First.'), [mcp(table('u'), 'status', { removed: false })]];

  test('completes the first, in either order, and changes no byte when repeated', () => {
    const { project, catalog } = imported(...inputs);
    expect(catalog.get('dataset', 't')).toMatchObject({ properties: { days: '30' }, terms: ['A'], downstream: ['u'] });
    expect(catalog.get('structuredProperty', 'days').files).toEqual(['properties/days.yaml']);
    const files = project.snapshot('catalog');
    expect(imported(...inputs.toReversed()).project.snapshot('catalog')).toEqual(files);
    expect(importInto(project, values)).toMatchObject({ wrote: false, handWritten: { written: [] } });
    expect(project.snapshot('catalog')).toEqual(files);
  });

  test("never exports a stand-in over DataHub's own definition", () => {
    const aspects = aspectsIn(exported(imported(values).catalog));
    expect(Object.keys(aspects)).toEqual([T]);
    expect(aspects[T].structuredProperties.properties[0].values).toEqual([{ double: 30 }]);
  });

  test('still updates a file in which mv rewrote a reference, unless a person edited it too', () => {
    const { project } = imported(glossary('First.'));
    project.write({ 'catalog/glossary/B.yaml': `${project.snapshot('catalog')['glossary/B.yaml']}# mine\n` });
    const [catalog, edits] = [project.catalog(), new FileEdits(project.path('catalog'))];
    moveEntity(edits, catalog, catalog.get('person', 'sam'), { id: 'kim' });
    edits.save();
    importInto(project, glossary('Second.'));
    expect(project.catalog().all('glossaryTerm')).toMatchObject([
      { description: 'Second.', owners: [{ id: 'kim' }] },
      { description: 'First.', owners: [{ id: 'kim' }] },
    ]);
  });

  test('forgets the first with --replace', () => {
    const { project } = imported(...inputs);
    importInto(project, definition, { replace: true });
    expect(project.catalog().entities.map(({ id }) => id)).toEqual(['days']);
  });

  test('patches what the first gave', () => {
    const owner = (name) => ({ owner: `urn:li:corpuser:${name}`, type: 'DATA_STEWARD' });
    const patch = (aspect, ...operations) =>
      mcp(
        T,
        aspect,
        operations.map(([op, path, value]) => ({ op, path, value })),
        'PATCH',
      );
    const lineage = (from) => `/fineGrainedLineages/NONE/${column('t', 'x')}/NONE/${column('up', from)}`;
    const { catalog } = imported(
      [
        schemaOf('t', ['x']),
        schemaOf('up', ['x', 'y']),
        mcp(T, 'globalTags', tagged('old', 'kept')),
        mcp(T, 'ownership', { owners: [owner('ann'), owner('bo')] }),
        mcp(T, 'datasetProperties', { description: 'Kept.', customProperties: { gone: '1' } }),
      ],
      [
        patch(
          'globalTags',
          ['remove', '/tags/urn:li:tag:old', {}],
          ['add', '/tags/urn:li:tag:new', { tag: 'urn:li:tag:new' }],
        ),
        mcp(
          T,
          'globalTags',
          {
            arrayPrimaryKeys: { tags: ['attribution\u241fsource', 'tag'] },
            patch: [{ op: 'add', path: '/tags/bot', value: { 'urn:li:tag:bot': { tag: 'urn:li:tag:bot' } } }],
          },
          'PATCH',
        ),
        patch(
          'ownership',
          ['remove', '/owners/urn:li:corpuser:ann'],
          ['add', '/owners/urn:li:corpuser:cy/DATA_STEWARD', owner('cy')],
        ),
        patch(
          'datasetProperties',
          ['add', '/customProperties/a~1b', '2'],
          ['remove', '/customProperties/gone'],
          ['add', '/__proto__/polluted', 1],
        ),
        patch('editableSchemaMetadata', [
          'add',
          '/editableSchemaFieldInfo/x/globalTags/tags/urn:li:tag:pii',
          { tag: 'urn:li:tag:pii' },
        ]),
        patch('upstreamLineage', ['add', lineage('x'), {}], ['add', lineage('y'), {}], ['remove', lineage('y')]),
        mcp(T, 'datasetProperties', { description: 'Not created twice.' }, 'CREATE'),
      ],
    );
    const { tags, owners, description, customProperties, fields } = catalog.get('dataset', 't');
    expect([tags, owners.map(({ id }) => id), description, customProperties]).toEqual([
      ['kept', 'new', 'bot'],
      ['bo', 'cy'],
      'Kept.',
      { 'a/b': '2' },
    ]);
    expect(fields).toMatchObject([{ tags: ['pii'], upstream: ['up#x'] }]);
    expect({}.polluted).toBeUndefined();
  });

  test('removes what is soft-deleted, restores it whole, and forgets what is deleted', () => {
    const { project } = imported([mcp(T, 'globalTags', tagged('a', 'b'))]);
    project.write({ 'catalog/datasets/mine.yaml': 'platform: s3\nupstream: [t]' });
    importInto(project, [mcp(T, 'status', { removed: true })]);
    expect([ids(project, 'dataset'), errorsIn(project)]).toEqual([['mine'], []]);
    importInto(project, [mcp(T, 'status', { removed: false }), mcp('urn:li:tag:a', undefined, undefined, 'DELETE')]);
    expect(project.catalog().get('dataset', 't').tags).toEqual(['b']);
    importInto(project, [mcp(T, 'globalTags', undefined, 'DELETE')]);
    expect(ids(project, 'tag')).toEqual([]);
  });

  test('joins what the catalog has under the same URN, and keeps clear of a namesake', () => {
    const project = catalogOf({
      'datasets/mine.yaml': 'platform: postgres\nqualifiedName: t\ndescription: Mine.',
      'datasets/u.yaml': 'platform: s3',
    });
    importInto(project, [
      schemaOf('t', ['x']),
      mcp(T, 'datasetProperties', { description: 'Theirs.' }),
      schemaOf('u', []),
    ]);
    expect(project.catalog().all('dataset')).toMatchObject([
      { id: 'mine', description: 'Mine.', fields: [{ name: 'x' }] },
      { id: 'postgres.u' },
      { id: 'u', urn: table('u', 's3') },
    ]);
  });
});

describe('a hand-kept file', () => {
  const [A, B] = ['catalog/glossary/A.yaml', 'catalog/glossary/B.yaml'];

  test('follows DataHub until someone edits it, if only by a comment', () => {
    const { project } = imported(glossary('First.'));
    const edited = `# Agreed with legal.\n${project.read(A)}`;
    project.write({ [A]: edited, [B]: project.read(B).replaceAll('\n', '\r\n') });
    expect(importInto(project, glossary('First.')).notes).toEqual([]);
    const { notes, handWritten } = importInto(project, glossary('Second.'));
    expect([project.read(A), handWritten.kept]).toEqual([edited, ['glossary/A.yaml']]);
    expect(notes).toEqual([
      expect.stringContaining("glossary/A.yaml was edited, and DataHub's version has changed too."),
    ]);
    expect(project.read(B)).toContain('Second.');
  });

  test('is left alone when people wrote it first, or broke it', () => {
    const project = catalogOf({ 'glossary/A.yaml': 'description: Mine.\n' });
    importInto(project, glossary('First.'));
    project.write({ [B]: 'description: "half-typed\n' });
    importInto(project, glossary('Second.'));
    expect([project.read(A), project.read(B)]).toEqual(['description: Mine.\n', 'description: "half-typed\n']);
  });

  test('is followed when moved, and once deleted comes back only with its own import', () => {
    const { project } = imported(glossary('First.'));
    renameSync(project.path(A), project.path('catalog/glossary/moved.yaml'));
    rmSync(project.path(B));
    importInto(project, [schemaOf('t', [])]);
    expect(ids(project, 'glossaryTerm')).toEqual(['moved']);
    importInto(project, glossary('Second.'));
    expect(project.catalog().all('glossaryTerm')).toMatchObject([{ id: 'B' }, { id: 'moved', description: 'Second.' }]);
  });

  test('is deleted with its entity unless it was edited, and the catalog stays valid', () => {
    const { project } = imported(glossary('First.'));
    project.write({ [A]: `${project.read(A)}personal: true\n`, 'catalog/datasets/d.yaml': 'terms: [B]' });
    const { handWritten } = importInto(
      project,
      ['A', 'B'].map((id) => mcp(`urn:li:glossaryTerm:${id}`, 'status', { removed: true })),
    );
    expect([handWritten.deleted, ids(project, 'glossaryTerm'), errorsIn(project)]).toEqual([
      ['glossary/B.yaml'],
      ['A'],
      [],
    ]);
  });
});
