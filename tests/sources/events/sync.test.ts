import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { validate } from '../../../src/checks/validate.ts';
import { Catalog } from '../../../src/core/resolve/catalog.ts';
import { loadCatalog } from '../../../src/core/store/load.ts';
import { createEvent } from '../../../src/sources/events/new-event.ts';
import { staleFiles, syncEvents } from '../../../src/sources/events/sync.ts';
import { typeSources } from '../../../src/sources/events/type-files.ts';
import ts from '../../../src/sources/events/typescript.cjs';
import { CHECKOUT, CLI, catalogOf, ENV } from '../../support/project.ts';

const TEAM = { 'teams/growth.yaml': 'name: Growth\n' };
// TypeScript takes a doc comment only from the start of a line.
const spread = (code) => code.replaceAll(' /**', '\n/**');
const event = (name, body, tags = '') => `/** About ${name}.\n * @event ${name}${tags}\n */\nexport ${spread(body)}\n`;

function sync(project, ...globs) {
  const stored = loadCatalog(project.path('catalog'));
  const paths = globs.map((glob) => project.path(glob));
  const diagnostics = [];
  syncEvents(stored, typeSources(stored, paths), (found) => diagnostics.push(...found));
  return diagnostics.map(
    ({ rule, location, problem, fix }) => `${location.file}:${location.line} ${rule.id} ${problem} ${fix}`,
  );
}

const idsIn = (project) => project.catalog().entities.map(({ id }) => id);

function fieldsOf(project, id) {
  return Object.fromEntries(
    project
      .catalog()
      .get('dataset', id)
      .fields.map((field) => [field.name, field]),
  );
}

test('a new event is asked for, filled in and synced, and --check notices when it is stale', () => {
  const project = catalogOf();
  const input = 'Cart Viewed\nSent by @shop when /* any */ cart opens.\ngrowth\np1\n';
  const asked = spawnSync(process.execPath, [CLI, 'events', 'new'], {
    cwd: project.dir,
    env: ENV,
    input,
    encoding: 'utf8',
  });
  expect(asked.stdout).toBe('Wrote catalog/events/Cart_Viewed.ts.\nWrote catalog/teams/growth.yaml.\n');
  expect(asked.stderr).not.toContain('does not read');
  sync(project);
  const file = 'catalog/events/Cart_Viewed.ts';
  project.write({ [file]: project.read(file).replace('};', '/** How many. */\nitems: number;\ncoupon?: string;\n};') });

  const before = project.snapshot();
  expect(project.run('events', 'sync', '--check')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('schemas/Cart'),
  });
  expect(project.snapshot()).toEqual(before);
  expect(project.run('events', 'sync', 'catalog/events/*.ts')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(`${file}:14:1  warning  events/undescribed`),
  });
  expect(project.catalog().get('dataset', 'Cart Viewed')).toMatchObject({
    description: expect.stringMatching(/shop when .* cart opens\.$/),
    tier: 'P1',
    owners: [{ id: 'growth' }],
    fields: [{ name: 'items', type: 'number', required: true, description: 'How many.' }, { name: 'coupon' }],
  });
});

test('events new names a missing answer, and points out a file that no sync would read', () => {
  const project = catalogOf({ ...TEAM, 'catalog.yaml': 'format: 1\nevents: { include: [../src] }\n' });
  const args = ['events', 'new', 'cart', '--description', 'x', '--owner', 'growth'];
  const before = project.snapshot();
  expect(project.run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining('Pass --tier.') });
  expect(project.snapshot()).toEqual(before);
  expect(project.run(...args, '--tier', 'P1')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('A sync does not read that file.'),
  });
});

test.each([
  [{ owner: 'grwoth' }, 'Did you mean "growth"?'],
  [{ name: 'a */ b' }, 'cannot stand in a doc comment'],
  [{ name: 'taken' }, 'already an event'],
])('a new event with %j is refused, and nothing is written', (answers, message) => {
  const project = catalogOf({ ...TEAM, 'events/taken.ts': '// mine\n' });
  const before = project.snapshot();
  const wanted = { name: 'cart', description: 'x', owner: 'growth', tier: 'P1', ...answers };
  expect(() => createEvent(project.catalog(), project.path('catalog/events'), wanted)).toThrow(message);
  expect(project.snapshot()).toEqual(before);
});

test("types in a product's tree can use aliases, generics, unions, enums, utility types and recursion, and are never run", () => {
  const project = catalogOf({ 'catalog.yaml': 'format: 1\nevents: { include: [../src/**/*.events.ts] }\n' }).write({
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "lib": ["es2022"], "paths": { "@lib/*": ["./lib/*"] } } }',
    'lib/shared.ts': spread(`throw new Error('run');
      export enum Plan { /** No charge. */ Free = 'free', /** Monthly. */ Pro = 'pro', Old = 'old' }
      export interface User { /** Key. */ id: string; /** Mail.\n@personal */ mail: string; greet(): void }
      export interface Page<T> { /** Rows. */ rows: T[] }`),
    'src/shop/order.events.ts': `import type { Page, Plan, User } from '@lib/shared';
      ${event(
        'order',
        `type Order = Pick<User, 'id'> & {
          /** Who. */ user: Partial<Omit<User, 'id' | 'greet'>>;
          /** Plan. */ plan: Exclude<Plan, Plan.Old> | null;
          /** Lines. */ page: Page<{ /** Code. */ sku: string }>;
          /** Prices. */ prices: Record<string, number>;
          /** When. */ at: Date;
          /** Pay. */ pay: { /** Kind. */ kind: 'card'; /** Last. */ last: string } | { kind: 'cash' };
        };`,
      )}
      ${event('tree', 'interface Tree { /** Name. */ name: string; /** Below. */ children: Tree[] }')}`,
  });
  expect(sync(project)).toEqual([]);
  expect(fieldsOf(project, 'order')).toMatchObject({
    id: { type: 'string', description: 'Key.', required: true },
    'user.mail': { personal: true, description: 'Mail.' },
    plan: { nullable: true, enum: ['free', 'pro'], values: { free: 'No charge.', pro: 'Monthly.' } },
    'page.rows[].sku': { description: 'Code.' },
    prices: { type: 'map' },
    'prices.*': { type: 'number' },
    at: { type: 'timestamp' },
    'pay.kind': { required: true, enum: ['card', 'cash'] },
    'pay.last': { description: 'Last.' },
  });
  const tree = Object.values(fieldsOf(project, 'tree'));
  expect(tree.filter(({ name }) => name.endsWith('name'))).toHaveLength(1);
  expect(tree.some(({ recursive }) => recursive)).toBe(true);

  // Neither positions in a file nor the working folder may reach the output.
  project.write({ 'src/shop/order.events.ts': `\n\n${project.read('src/shop/order.events.ts')}` });
  const options = { cwd: project.path('catalog'), env: ENV };
  expect(spawnSync(process.execPath, [CLI, 'events', 'sync', '--check'], options).status).toBe(0);
});

test('types of the same name keep their own fields, in two events and in one', () => {
  const project = catalogOf({
    'events/a.ts': `export interface Props {\n/** A. */ a: string }\n${event('a', 'interface Sent { /** P. */ props: Props }')}`,
    'events/b.ts': `import type { Props as Other } from './a';\ninterface Props {\n/** B. */ b: number }
      ${event('b', 'interface Sent { /** P. */ props: Props; /** O. */ other: Other }')}`,
  });
  expect(sync(project)).toEqual([]);
  expect(Object.keys(fieldsOf(project, 'a'))).toEqual(['props', 'props.a']);
  expect(Object.keys(fieldsOf(project, 'b'))).toEqual(['props', 'props.b', 'other', 'other.a']);
});

test('each broken event is reported at its line and keeps its last good schema, while the others sync', () => {
  const good = (name) => event(name, `interface E_${name} {\n/** X. */ x: string }`);
  const broken = {
    bigint: [good('bigint').replace('string', 'bigint'), /bigint\.ts:5 events\/unsupported-type .*"bigint"/],
    callback: [good('callback').replace('string', '() => void'), /callback\.ts:5 events\/unsupported-type/],
    map: [good('map').replace('string', 'Map<string, string>'), /map\.ts:5 events\/unsupported-type/],
    endless: [
      `${good('endless').replace('string', 'G<1>')}interface G<T> { g: G<T[]> }`,
      /endless\.ts:6 .*past the limit/,
    ],
    typo: [good('typo').replace('string', 'strng'), /typo\.ts:5 events\/type-error Cannot find name 'strng'/],
    imported: [
      `import type { T } from './gone';\n${good('imported').replace('string', 'T')}`,
      /imported\.ts:1 .*Cannot find module/,
    ],
    stray: [good('stray').replace('}', '/** @personal */ }'), /stray\.ts:5 .*belongs to no property/],
    cased: [good('cased').replace('X.', 'X. @Personal'), /cased\.ts:5 .*Did you mean @personal/],
    list: [good('list').replace('X.', '@asType integer').replace('string', 'number[]'), /list\.ts:5 .*the whole type/],
    least: [good('least').replace('X.', '@minLength one'), /least\.ts:5 .*"one" is not a number/],
    inferred: [
      `${good('inferred').replace('string', 'ReturnType<typeof f>')}function f() { return { n: 1 }; }`,
      /inferred\.ts:5 events\/unsupported-type/,
    ],
    syntax: ['/** @event syntax', /syntax\.ts:1 events\/type-error/],
    owner: [
      event('owner', 'interface E {}', '\n * @owner grwoth'),
      /owner\.ts:3 events\/bad-tag .*Did you mean "growth"/,
    ],
    tier: [event('tier', 'interface E {}', '\n * @tier P9'), /tier\.ts:3 events\/bad-tag/],
    twice: [
      good('twice') + event('Twice', 'interface E {}'),
      /twice\.ts:\d+ events\/duplicate-name .*events\/twice\.ts:/,
    ],
  };
  const names = [...Object.keys(broken), 'fine'];
  const project = catalogOf({ ...TEAM, ...Object.fromEntries(names.map((name) => [`events/${name}.ts`, good(name)])) });
  expect(sync(project)).toEqual([]);
  const before = project.snapshot('catalog/generated/events');

  project.write(
    Object.fromEntries(Object.entries(broken).map(([name, [text]]) => [`${name}.ts`, text])),
    'catalog/events',
  );
  project.write({
    'catalog/events/fine.ts': `${good('fine').replace('string', 'number')}const unrelated: string = 1;`,
  });
  const report = sync(project).join('\n');
  for (const [, message] of Object.values(broken)) expect(report).toMatch(message);
  const after = project.snapshot('catalog/generated/events');
  expect(Object.keys(before).filter((file) => before[file] !== after[file])).toEqual([
    'datasets/fine.yaml',
    'schemas/fine.json',
  ]);
});

test('a deleted type leaves the catalog, one that a glob leaves out stays, and a path that matches nothing is refused', () => {
  const project = catalogOf({
    'events/a.ts': event('a', 'interface A {}'),
    'events/b.ts': event('b', 'interface B {}'),
  });
  sync(project);
  const before = project.snapshot('catalog');
  expect(() => sync(project, 'scr/*.ts')).toThrow('scr/*.ts"');
  sync(project, 'catalog/events/b.ts');
  expect(project.snapshot('catalog')).toEqual(before);
  rmSync(project.path('catalog/events/a.ts'));
  sync(project);
  expect(idsIn(project)).toEqual(['b']);
});

test('an event whose name changes only in case is not kept twice beside a broken one', () => {
  const project = catalogOf({ 'events/a.ts': event('tap', 'interface A {}') });
  sync(project);
  project.write({ 'catalog/events/a.ts': event('Tap', 'interface A {}') + event('b', 'type B = bigint') });
  expect(sync(project)).toHaveLength(1);
  expect(idsIn(project)).toEqual(['Tap']);
});

test('track passes on a right call, and a wrong one fails to compile', () => {
  const project = catalogOf({
    'events/paid.ts': event('Order "Paid"', 'interface Paid { /** Cents. */ total: number }'),
  });
  sync(project);
  const start = `import { createTrack } from './catalog/generated/events/track.ts'; declare const console: any;
    const track = createTrack((name, payload) => console.log(name, JSON.stringify(payload)));
    track('Order "Paid"', { total: 5 });\n`;
  project.write({
    'package.json': '{ "type": "module" }',
    'right.ts': start,
    'wrong.ts': `${start}track('Order Paid', { total: 5 });\ntrack('Order "Paid"', {});\ntrack('Order "Paid"', { total: '5' });`,
  });
  const program = ts.createProgram([project.path('right.ts'), project.path('wrong.ts')], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    lib: ['lib.es5.d.ts'],
    module: ts.ModuleKind.NodeNext,
    allowImportingTsExtensions: true,
  });
  const placeOf = ({ file, start }) =>
    `${basename(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
  expect(ts.getPreEmitDiagnostics(program).map(placeOf)).toEqual(['wrong.ts:4', 'wrong.ts:5', 'wrong.ts:6']);
  const { stdout } = spawnSync(process.execPath, ['right.ts'], { cwd: project.dir, encoding: 'utf8' });
  expect(stdout).toBe('Order "Paid" {"total":5}\n');
});

test("the example catalog's events are synced, and have one drift", () => {
  const stored = loadCatalog(join(CHECKOUT, 'catalog'));
  const diagnostics = [];
  expect(staleFiles(stored, typeSources(stored), (found) => diagnostics.push(...found))).toEqual([]);
  expect(diagnostics).toEqual([]);
  expect(validate(new Catalog(stored))).toMatchObject([
    {
      rule: { id: expect.stringMatching(/^drift\//) },
      severity: 'warning',
      problem: expect.stringMatching(/startup_ms.*1\.8\.0.*1\.9\.0/),
    },
  ]);
});
