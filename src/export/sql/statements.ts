import type { RawStorage } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import { quote } from '../../core/model/text.ts';
import { aggregatesOf } from '../../core/resolve/views/aggregates.ts';
import { selectExposed } from '../select.ts';
import type { ExportTarget, Exposed } from '../target.ts';
import type { Dialect, Relation } from './dialect.ts';
import { existingTable, identifier, relationName } from './names.ts';
import { aggregateQuery, viewQuery } from './queries.ts';

interface Documented {
  readonly name: string;
  readonly description: string;
}

export function sqlTarget(dialect: Dialect): ExportTarget<Exposed> {
  return {
    select: (catalog, references, note) => selectExposed(catalog, references, true, note),
    render(datasets) {
      checkNames(datasets, dialect);
      return script(datasets.flatMap((exposed) => createStatements(exposed, dialect)));
    },
    refresh(datasets) {
      checkNames(datasets, dialect);
      const statements = datasets.flatMap((exposed) => refreshStatements(exposed, dialect));
      if (statements.length > 0) return script(statements);
      throw new InputError('There is nothing to refresh. Add "aggregates: {}" to a dataset.');
    },
  };
}

export function script(statements: readonly string[]): string {
  const isLong = (statement = ''): boolean => statement.includes('\n');
  const gapAfter = (index: number): string =>
    isLong(statements[index]) || isLong(statements[index + 1]) ? '\n\n' : '\n';
  return statements
    .map((statement, index) => `${statement};${gapAfter(index)}`)
    .join('')
    .trimEnd();
}

/** Makes a dataset's view, and its aggregates filled with today's figures. */
export function createStatements(exposed: Exposed, dialect: Dialect): string[] {
  const { dataset, view } = exposed;
  const relation = (
    parts: readonly string[],
    description: string,
    columns: readonly Documented[],
    query: string,
  ): Relation => ({
    name: parts.join('.'),
    comment: dialect.literal(description),
    columns: columns.map((column) => ({
      name: identifier(column.name, dialect),
      comment: dialect.literal(column.description),
    })),
    query,
  });
  const viewName = relationName(dataset, dialect);
  const schema = viewName.length > 1 ? dialect.createSchema?.(viewName.slice(0, -1).join('.')) : undefined;
  return [
    ...(schema ? [schema] : []),
    ...dialect.createView(
      relation(viewName, dataset.description, view.columns, viewQuery(exposed, dataset.raw as RawStorage, dialect)),
    ),
    ...aggregatesOf(dataset, view).flatMap((aggregate) => {
      const query = aggregateQuery(aggregate, viewName.join('.'), dialect);
      return dialect.createTable(
        relation(relationName(dataset, dialect, aggregate.suffix), aggregate.description, aggregate.columns, query),
      );
    }),
  ];
}

function refreshStatements({ dataset, view }: Exposed, dialect: Dialect): string[] {
  return aggregatesOf(dataset, view).flatMap((aggregate) =>
    dialect.refill(
      relationName(dataset, dialect, aggregate.suffix).join('.'),
      aggregate.columns.map(({ name }) => identifier(name, dialect)).join(', '),
      aggregateQuery(aggregate, relationName(dataset, dialect).join('.'), dialect),
    ),
  );
}

/** Throws if a view or an aggregate would have the name of a raw table or of another one, as it would replace it. */
export function checkNames(datasets: readonly Exposed[], dialect: Dialect): void {
  const key = (parts: readonly string[]): string => parts.join('.').toLowerCase();
  const users = new Map(
    datasets.map(({ dataset }) => [
      key(existingTable(dataset.raw?.table ?? '', dialect)),
      `the raw table of ${quote(dataset.id)}`,
    ]),
  );
  for (const { dataset, view } of datasets) {
    for (const suffix of [undefined, ...aggregatesOf(dataset, view).map((aggregate) => aggregate.suffix)]) {
      const name = key(relationName(dataset, dialect, suffix));
      const user = `the ${suffix ? `${suffix} table` : 'view'} of ${quote(dataset.id)}`;
      if (users.has(name))
        throw new InputError(
          `The name ${name} would be both ${users.get(name)} and ${user}. Give the dataset another "qualifiedName".`,
        );
      users.set(name, user);
    }
  }
}
