import { AWKWARD, awkwardCatalog } from '../support/awkward-catalog.ts';

export const MARKUP = `</title></script><img src=x onerror=alert(1)> {a} <5 array<string> "q" & 'r'`;
export const TITLE = `${MARKUP} ${AWKWARD}`;
export const IDS = [
  'audio.init_failure',
  'audio_init_failure',
  'index.html',
  'page',
  '2',
  '404',
  'données 漢字',
  '100%',
  'con',
  'a.json',
  '$pageview',
];
const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 20" onload="alert(1)"><script>alert(2)</script><rect width="60" height="20"/></svg>`;
// 40 objects of 49 fields each.
const NESTED = Array.from({ length: 40 }, (_, group) => ({
  name: `group${group}`,
  fields: Array.from({ length: 49 }, (_, n) => ({ name: `item${n}`, description: `Number ${group}x${n}x.` })),
}));

/** Awkward text in every key and in its one commit, with odd ids, a cycle, a wide table and 500 neighbours. */
export function awkwardSite() {
  const labelled = { name: MARKUP, description: MARKUP };
  const project = awkwardCatalog();
  const files = {
    'catalog.yaml': JSON.stringify({
      ...JSON.parse(project.read('catalog/catalog.yaml')),
      title: TITLE,
      description: MARKUP,
      logo: 'logo.svg',
      accent: '#ffee00',
    }),
    'logo.svg': LOGO,
    'datasets/wide.yaml': JSON.stringify({ fields: NESTED }),
    'datasets/loop.yaml': 'upstream: [odd_loop]',
    'datasets/odd_loop.yaml': 'upstream: [loop, markup]',
    'datasets/unsure.yaml': JSON.stringify({
      origin: { tool: 'dbt', docsPath: MARKUP, columnsFrom: 'earlier', staleColumns: [MARKUP] },
      upstream: ['wide'],
      dependsOn: ['wide#group0'],
      fields: [{ name: 'score', untraced: true }, { name: 'one' }],
    }),
    'tags/t.yaml': JSON.stringify(labelled),
    'teams/t.yaml': JSON.stringify({ ...labelled, slack: MARKUP }),
    'datasets/markup.yaml': JSON.stringify({
      ...labelled,
      platform: MARKUP,
      tags: ['t'],
      owners: ['t'],
      sql: MARKUP,
      raw: { table: MARKUP, column: MARKUP },
      links: [{ url: 'https://a.example/"onclick="alert(1)', label: MARKUP }],
      customProperties: { [MARKUP]: MARKUP },
      fields: [
        {
          name: JSON.stringify(MARKUP),
          nativeType: MARKUP,
          friendly: MARKUP,
          description: `zebra ${MARKUP}`,
          tags: ['t'],
          values: { [MARKUP]: MARKUP },
        },
        { name: '$insert_id' },
      ],
    }),
    'datasets/markup.md': `# Fields\n\n${MARKUP}\n\n<script>alert(1)</script>\n\n[up](#fields) [tag](../tags/t.yaml) [list](/datasets/) [gone](/datasets/gone/)`,
    ...Object.fromEntries(IDS.map((id, n) => [`datasets/odd${n}.yaml`, JSON.stringify({ id, upstream: ['markup'] })])),
    ...Object.fromEntries(Array.from({ length: 488 }, (_, n) => [`datasets/filler${n}.yaml`, 'upstream: [markup]'])),
  };
  project.write(files, 'catalog');
  project.git('init');
  project.git('add', '.');
  project.git('commit', '-m', AWKWARD);
  return project;
}
