// The baseline: one bare Astro page for each dataset file, then Pagefind over the pages. It validates nothing.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import * as pagefind from 'pagefind';
import { parse } from 'yaml';
import { createWorkspace, loadAstro } from '../../src/site/astro.ts';

const PAGE = `---
export const getStaticPaths = () => globalThis.datasets.map((props) => ({ params: { id: props.id }, props }));
const { id, description, fields } = Astro.props;
---
<html lang="en"><body><h1>{id}</h1><p>{description}</p>
<table>{fields.map((field) => <tr><td>{field.name}</td><td>{field.type}</td><td>{field.description}</td></tr>)}</table>
</body></html>`;

const folder = resolve('catalog/datasets');
const datasets = readdirSync(folder).map((file): unknown => ({
  id: file.replace('.yaml', ''),
  ...parse(readFileSync(join(folder, file), 'utf8')),
}));
Object.assign(globalThis, { datasets });

const root = createWorkspace();
process.chdir(root);
mkdirSync('bare/pages', { recursive: true });
writeFileSync('bare/pages/[id].astro', PAGE);
await (await loadAstro()).build({ root, srcDir: 'bare', configFile: false, logLevel: 'silent' });

const { index } = await pagefind.createIndex();
const indexed = await index?.addDirectory({ path: 'dist' });
if (indexed?.page_count !== datasets.length) throw new Error('The baseline did not index every page.');
await index?.writeFiles({ outputPath: 'dist/pagefind' });
await pagefind.close();
