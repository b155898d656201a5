import { TARGETS } from '../../src/export/targets.ts';
import { catalogOf } from './project.ts';

/** A catalog with the dataset `d` over the column `j` of the table `raw`. */
export function exposing(spec, files = {}) {
  return catalogOf({
    'datasets/d.yaml': JSON.stringify({ platform: 'file', raw: { table: 'raw', column: 'j' }, ...spec }),
    ...files,
  });
}

/** What `export` gives, in this process. */
export function exported(project, name, { references = [], refresh = false } = {}) {
  const [target, catalog, note] = [TARGETS.get(name), project.catalog(), () => {}];
  const items = target.select(catalog, references, note);
  return refresh ? target.refresh(items) : target.render(items, catalog, note);
}

export const typed = (types) =>
  Object.entries(types).map(([name, type]) => ({ name, type, friendly: name.toUpperCase() }));

export const AWKWARD_TEXT = `it's "quoted" \\ \\' $$ ; -- /* 漢字\n  second line`;
export const AWKWARD_KEYS = [
  "it's",
  'a"b',
  'a.b',
  'back\\slash',
  'a/b~0',
  'two words',
  '漢字',
  '',
  '*',
  '$x',
  '0',
  'id',
  'Id',
];
const AWKWARD_NAMES = [
  'select',
  'a"b',
  "it's",
  'a.b',
  'back\\slash',
  'two words',
  '漢字',
  '$$',
  'record',
  `${'long'.repeat(70)}1`,
  `${'long'.repeat(70)}2`,
  '漢'.repeat(30),
  'x;--',
];

export function awkwardDataset() {
  return {
    id: "select o'clock",
    description: AWKWARD_TEXT,
    raw: { table: '"Raw ""table"""', column: '"The.Column"' },
    fields: [
      ...AWKWARD_KEYS.map((key, index) => ({
        name: JSON.stringify(key),
        type: 'integer',
        friendly: AWKWARD_NAMES[index],
        description: AWKWARD_TEXT,
      })),
      { name: 'at', type: 'timestamp', friendly: 'from' },
    ],
    calculated: [{ name: 'TEXT', sql: `'${AWKWARD_TEXT.replaceAll("'", "''")}' || "a""b"` }],
    aggregates: { grains: ['day'] },
  };
}
