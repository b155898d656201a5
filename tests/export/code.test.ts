import { spawnSync } from 'node:child_process';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { exported } from '../support/exposed.ts';
import { catalogOf } from '../support/project.ts';

const HAS_PYTHON = spawnSync('python3', ['--version']).status === 0;
const HOSTILE = 'a */ /* b """\rBREAK()\u2028BREAK() \0 \\N{ """" \\';

const object = (properties, rest = {}) => ({ type: 'object', properties, additionalProperties: false, ...rest });
const declare = (id, schema) => ({
  [`generated/events/datasets/${id}.yaml`]: 'platform: file\n',
  [`generated/events/schemas/${id}.json`]: JSON.stringify(schema),
});
const device = { $ref: '#/definitions/Device', description: 'Where it happened.' };
const FILES = {
  ...declare(
    'song_played',
    object(
      {
        at: { type: 'string', format: 'date-time', description: HOSTILE },
        device,
        source: { anyOf: [{ const: 'radio', description: 'Chosen for the listener.' }, { const: 'search' }] },
        counts: { type: 'object', additionalProperties: { type: 'integer' } },
        obj: { type: 'string' },
        from_list: { type: 'boolean' },
        tags: { type: 'array', items: { type: 'string' } },
        'odd "$key\\': { type: ['string', 'null'] },
        next: { $ref: '#' },
      },
      {
        description: 'A song began.',
        required: ['at', 'device'],
        definitions: { Device: object({ os: { type: 'string' } }) },
      },
    ),
  ),
  ...declare('app_opened', object({ device }, { definitions: { Device: object({ cores: { type: 'integer' } }) } })),
  'datasets/orders.yaml': `platform: file
fields:
  - { name: id, type: integer, required: true, description: The order. }
  - { name: "items[].sku", type: string, nullable: true }
  - { name: prices.*, type: number }
  - { name: state, type: string, enum: [open, paid] }
`,
};
const RECORD = {
  at: '2026-01-01T00:00:00Z',
  device: { os: 'ios' },
  source: 'radio',
  counts: { a: 1 },
  obj: 'o',
  from_list: true,
  tags: ['x'],
  'odd "$key\\': 'y',
};

const codeOf = async (name, references = [], files = FILES) => exported(catalogOf(files), name, { references });

describe('event types', () => {
  test.skipIf(!HAS_PYTHON)('the Python runs, and parses a record', async () => {
    const project = catalogOf().write({
      'events.py': await codeOf('python', ['song_played', 'app_opened', 'orders']),
    });
    const script = `import json, sys, events
song = events.SongPlayed.from_dict(json.load(sys.stdin))
order = events.Orders.from_dict({"id": 1, "items": [{"sku": "s"}]})
print(json.dumps([song.next.device.os, song.source.value, order.items[0].sku, song.to_dict()]))`;
    const input = JSON.stringify({ ...RECORD, next: RECORD });
    const { stdout, stderr } = spawnSync('python3', ['-S', '-c', script], {
      cwd: project.dir,
      input,
      encoding: 'utf8',
    });
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toMatchObject(['ios', 'radio', 's', RECORD]);
  });

  test.each([
    ['swift', /^\s*\/\/.*$/gm],
    ['kotlin', /\/\*[\s\S]*?\*\//g],
    ['python', /"""(\\[\s\S]|[^\\])*?"""/g],
  ])('%s has the declared events, with comments that stay comments', async (language, comments) => {
    const code = await codeOf(language);
    for (const text of ['A song began.', 'Where it happened.', 'radio: Chosen for the listener.', 'BREAK'])
      expect(code).toContain(text);
    expect(code).toMatch(/(struct|class) SongPlayedDevice\b/);
    expect(code).toMatch(/(struct|class) AppOpenedDevice\b/);
    expect(code.replace(comments, '')).not.toMatch(/BREAK|Orders/);
  });

  test('ids that give one name each keep a type', async () => {
    const files = {
      ...declare('a-b', object({ x: { type: 'string' } })),
      ...declare('a_b', object({ y: { type: 'string' } })),
    };
    expect((await codeOf('swift', [], files)).match(/^public struct \w+/gm)).toHaveLength(2);
  });

  test('an event with no properties has a type', async () => {
    const files = declare('app_closed', { type: 'object', additionalProperties: false });
    expect(await codeOf('python', [], files)).toContain('class AppClosed:');
  });

  test('a remote reference, and a catalog with no events, are refused', async () => {
    const files = declare('a', object({ x: { $ref: 'https://example.invalid/x.json' } }));
    await expect(codeOf('swift', [], files)).rejects.toThrow('never fetched');
    await expect(codeOf('swift', [], {})).rejects.toThrow('No event is declared');
  });
});

describe('json-schema', () => {
  test('is made from the fields of a dataset that is not declared', async () => {
    expect(JSON.parse(await codeOf('json-schema', ['orders']))).toMatchObject({
      required: ['id'],
      properties: {
        id: { type: 'integer', description: 'The order.' },
        items: { type: 'array', items: { properties: { sku: { type: ['string', 'null'] } } } },
        prices: { type: 'object', additionalProperties: { type: 'number' } },
        state: { enum: ['open', 'paid'] },
      },
    });
  });

  test('of several datasets is one document whose references hold', async () => {
    const ajv = new Ajv({ strict: false, logger: false }).addSchema(JSON.parse(await codeOf('json-schema')), 'all');
    const validate = ajv.getSchema('all#/definitions/song_played');
    expect(validate({ ...RECORD, next: RECORD })).toBe(true);
    expect(validate({ ...RECORD, next: { ...RECORD, device: { cores: 2 } } })).toBe(false);
  });

  test('fills a folder, with declared schemas as they are', () => {
    const project = catalogOf(FILES);
    project.ok('export', 'json-schema', '--out', 'out/');
    expect(Object.keys(project.snapshot('out'))).toEqual(['app_opened.json', 'orders.json', 'song_played.json']);
    expect(JSON.parse(project.read('out/app_opened.json'))).toEqual(
      JSON.parse(FILES['generated/events/schemas/app_opened.json']),
    );
  });
});

test('a property that is required and not listed gets a type of any kind', async () => {
  const files = declare('loose', { type: 'object', properties: { a: { type: 'string' } }, required: ['b'] });
  expect(await codeOf('python', [], files)).toContain('b: Any');
});
