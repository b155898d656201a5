import type { DatasetSpec } from '../../core/format/assets.ts';
import { count, listOf } from '../../core/model/text.ts';
import { isDisabled, testsOf } from './checks.ts';
import { DATASET_TYPES, type DbtProject } from './read-project.ts';

/** What was read, what is not known of it, and what was left out. */
export function summarise(project: DbtProject, datasets: readonly DatasetSpec[], used: ReadonlySet<string>): string {
  const fields = datasets.flatMap((dataset) => dataset.fields ?? []);
  const checks = datasets.flatMap((dataset) => dataset.checks ?? []);
  const read = [
    ...Array.from(
      Map.groupBy(project.nodes, (node) => node.resource_type),
      ([type, nodes]) => count(nodes.length, type),
    ),
    ...(['metric', 'exposure'] as const).flatMap((type) => {
      const { length } = Object.keys(project.manifest[`${type}s`] ?? {});
      return length > 0 ? count(length, type) : [];
    }),
    count(datasets.flatMap(({ upstream = [] }) => upstream).length, 'lineage edge'),
    count(fields.length, 'column'),
    ...Array.from(
      Map.groupBy(checks, ({ type }) => (type === 'unit' ? 'unit test' : 'test')),
      ([type, { length }]) => count(length, type),
    ),
  ];
  const untraced = counts([
    [fields.filter((field) => field.untraced).length, 'column'],
    [datasets.filter((dataset) => dataset.untraced).length, 'whole model'],
  ]);
  const stale = counts([[datasets.flatMap(({ origin }) => origin?.staleColumns ?? []).length, 'column']]);
  const leftOut = leftOutOf(project, used);
  return [
    `Read the dbt project ${project.name}: ${listOf(read)}.`,
    untraced && `Untraced: ${untraced}.`,
    stale && `Documented but gone: ${stale}.`,
    leftOut && `Left out: ${leftOut}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Names the datasets whose list of columns may be wrong. */
export function uncertainColumnsNotes(datasets: ReadonlyMap<string, DatasetSpec>): string[] {
  const ids = [...datasets]
    .filter(([, { origin }]) => ['docs', 'earlier'].includes(origin?.columnsFrom ?? ''))
    .map(([id]) => id);
  if (ids.length === 0) return [];
  return [
    `Neither catalog.json nor the code tells all the columns of ${count(ids.length, 'dataset')}: ${listOf(ids, 'and', 5)}. "dbt docs generate" writes catalog.json.`,
  ];
}

function leftOutOf({ manifest }: DbtProject, used: ReadonlySet<string>): string {
  const others = Object.values(manifest.nodes).filter(
    (node) => node.resource_type !== 'test' && !DATASET_TYPES.some((type) => type === node.resource_type),
  );
  const size = (items: object | null | undefined): number =>
    Object.keys(items ?? {}).filter((id) => !used.has(id)).length;
  return counts([
    ...Array.from(
      Map.groupBy(others, (node) => node.resource_type),
      ([type, { length }]) =>
        type === 'analysis' ? ([length, type, 'analyses'] as const) : ([length, type.replaceAll('_', ' ')] as const),
    ),
    [size(manifest.semantic_models), 'semantic model'],
    [size(manifest.saved_queries), 'saved query', 'saved queries'],
    [testsOf(manifest).filter(isDisabled).length, 'disabled test'],
    [size(manifest.functions), 'function'],
    [size(manifest.disabled), 'disabled node'],
  ]);
}

function counts(figures: readonly Readonly<Parameters<typeof count>>[]): string {
  return listOf(figures.filter(([amount]) => amount > 0).map((figure) => count(...figure)));
}
