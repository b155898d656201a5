import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { DatasetSpec } from '../../src/core/format/assets.ts';
import type { FieldSpec } from '../../src/core/format/field.ts';
import type { FormSpec } from '../../src/core/format/form.ts';
import { capitalize } from '../../src/core/model/text.ts';
import { stringifyYaml } from '../../src/core/store/yaml/stringify.ts';
import { AREAS, SUBJECTS, Wording } from './synthetic-words.ts';

export const FIELDS_PER_DATASET = 25;

const TAGS = ['certified', 'core', 'regulated', 'experimental', 'legacy', 'realtime', 'external', 'sampled'];
const DATASETS_PER_COMMIT = 5;

export interface SyntheticOptions {
  /** Makes the folder above the catalog a git repository with this many commits. Each later one edits a few datasets. */
  readonly commits?: number;
}

export type SyntheticDataset = DatasetSpec & { readonly id: string; readonly fields: FieldSpec[] };

/**
 * Writes the same catalog for the same size, and returns its datasets. They are described, and have owners, tags, terms,
 * domains, containers, lineage down to columns, and a form.
 */
export function writeSyntheticCatalog(root: string, size: number, options: SyntheticOptions = {}): SyntheticDataset[] {
  const wording = new Wording();
  const write = (file: string, spec: object): void => {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), stringifyYaml(spec));
  };
  const writeDataset = ({ id, ...spec }: SyntheticDataset): void => write(`datasets/${id}.yaml`, spec);

  write('catalog.yaml', { format: 1, title: 'Benchmark' });
  writeGroupings(write);
  const datasets = datasetsOf(size, wording);
  datasets.forEach(writeDataset);

  for (let commit = 0; commit < (options.commits ?? 0); commit++) {
    for (let edit = 0; commit > 0 && edit < DATASETS_PER_COMMIT; edit++) {
      const dataset = wording.pick(datasets);
      wording.pick(dataset.fields).description = wording.field(wording.common(SUBJECTS)).description;
      writeDataset(dataset);
    }
    commitAll(root, commit, wording.pick(AREAS));
  }
  return datasets;
}

function writeGroupings(write: (file: string, spec: object) => void): void {
  for (const area of AREAS) {
    const owners = [`${area}_data`];
    write(`teams/${area}_data.yaml`, { name: `${capitalize(area)} data`, description: `Looks after ${area} data.` });
    write(`domains/${area}.yaml`, { name: capitalize(area), description: `All that concerns ${area}.`, owners });
    write(`containers/${area}_mart.yaml`, { description: `The schema for ${area}.`, owners });
  }
  for (const tag of TAGS) write(`tags/${tag}.yaml`, { description: `Marks ${tag} data.` });
  for (const subject of SUBJECTS) {
    write(`glossary/${subject}.yaml`, { name: capitalize(subject), description: `What counts as one ${subject}.` });
  }
  write('properties/retention_days.yaml', { type: 'number', description: 'How long rows are kept.' });
  write('forms/stewardship.yaml', {
    description: 'What every important dataset must state.',
    filter: { tier: ['P0', 'P1'] },
    prompts: [
      { id: 'retention', type: 'property', property: 'retention_days', required: true },
      { id: 'term', type: 'term', required: true },
    ],
  } satisfies FormSpec);
}

function datasetsOf(size: number, wording: Wording): SyntheticDataset[] {
  const datasets: SyntheticDataset[] = [];
  const ids = new Set<string>();
  while (datasets.length < size) {
    const subject = wording.common(SUBJECTS);
    const id = wording.datasetName(subject);
    if (ids.has(id)) continue;
    ids.add(id);
    const area = wording.common(AREAS);
    const upstream = datasets.length === 0 ? [] : [...new Set([wording.common(datasets), wording.pick(datasets)])];
    datasets.push({
      id,
      platform: wording.common(['snowflake', 'bigquery', 'postgres', 'kafka']),
      qualifiedName: `analytics.${area}_mart.${id}`,
      description: wording.datasetDescription(subject),
      tier: wording.common(['P3', 'P2', 'P1', 'P0'] as const),
      owners: [`${wording.oneIn(5) ? wording.pick(AREAS) : area}_data`],
      tags: [wording.common(TAGS)],
      terms: wording.oneIn(2) ? [subject] : [],
      domain: area,
      container: `${area}_mart`,
      ...(wording.oneIn(2) && { properties: { retention_days: wording.pick(['30', '90', '365']) } }),
      upstream: upstream.map((source) => source.id),
      fields: fieldsOf(subject, upstream, wording),
    });
  }
  return datasets;
}

function fieldsOf(subject: string, upstream: readonly SyntheticDataset[], wording: Wording): FieldSpec[] {
  const key = `${subject}_id`;
  const fields = new Map<string, FieldSpec>([
    [key, { name: key, type: 'string', description: `Identifies the ${subject}.`, primaryKey: true }],
  ]);
  while (fields.size < FIELDS_PER_DATASET) {
    const source = upstream.length > 0 && wording.oneIn(5) ? wording.pick(upstream) : undefined;
    const { name, type, description } = source ? wording.pick(source.fields) : wording.field(subject);
    if (fields.has(name)) continue;
    fields.set(name, { name, type, description, ...(source && { upstream: [`${source.id}#${name}`] }) });
  }
  return [...fields.values()];
}

/** Commits are an hour apart, and have the same hashes in every run. */
function commitAll(root: string, commit: number, area: string): void {
  const date = new Date(Date.UTC(2025, 0, 1, commit)).toISOString();
  const env = { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
  const settings = [`user.name=${area} bot`, `user.email=${area}@example.com`, 'commit.gpgsign=false', 'gc.auto=0'];
  const git = (...args: string[]): void =>
    void execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd: dirname(root), env });
  if (commit === 0) git('init', '--quiet', '--initial-branch=main');
  git('add', '--', root);
  git('commit', '--quiet', '--message', commit === 0 ? 'Add the catalog' : `Reword fields for ${area}`);
}
