import type { FieldType } from '../../format/field.ts';
import type { Grain } from '../../format/view.ts';
import type { Dataset } from '../entity.ts';
import type { View, ViewColumn } from './view.ts';

export interface AggregateColumn {
  readonly name: string;
  readonly type: FieldType;
  readonly description: string;
  readonly operation: 'period' | 'group' | 'count' | 'sum' | 'avg';
  readonly of?: ViewColumn;
}

export interface Aggregate {
  readonly grain: Grain;
  /** What its name adds to the view's. */
  readonly suffix: string;
  readonly description: string;
  readonly columns: readonly AggregateColumn[];
}

const SUFFIXES: Record<Grain, string> = { hour: 'hourly', day: 'daily' };

export function timeColumnOf({ aggregates }: Dataset, view: View | undefined): ViewColumn | undefined {
  const times = view?.columns.filter(({ type }) => type === 'timestamp' || type === 'date') ?? [];
  if (aggregates?.time !== undefined) return times.find(({ name }) => name === aggregates.time);
  const timesSent = ({ sources }: ViewColumn): number =>
    sources.reduce((sum, { profile }) => sum + (profile ? profile.count - profile.nulls : 0), 0);
  const isTimestamp = ({ type, role }: ViewColumn): number => Number(type === 'timestamp' && role === 'time');
  return times.toSorted((a, b) => isTimestamp(b) - isTimestamp(a) || timesSent(b) - timesSent(a))[0];
}

export function aggregatesOf(dataset: Dataset, view: View): Aggregate[] {
  const time = timeColumnOf(dataset, view);
  if (!dataset.aggregates || !time) return [];
  const dimensions = view.columns.filter(
    (column) => column.role === 'dimension' && !['object', 'array', 'map', 'mixed'].includes(column.type),
  );
  const measures = view.columns.filter(
    ({ role, type }) => role === 'measure' && (type === 'integer' || type === 'number'),
  );

  return [...new Set(dataset.aggregates.grains ?? (['hour', 'day'] as const))].map((grain) => {
    const taken = new Set(dimensions.map(({ name }) => name.toUpperCase()));
    const free = (name: string): string => {
      if (taken.has(name.toUpperCase())) return free(`${name}_`);
      taken.add(name.toUpperCase());
      return name;
    };
    const columns: AggregateColumn[] = [
      {
        name: free('PERIOD_START'),
        type: 'timestamp',
        operation: 'period',
        of: time,
        description: `The start of the ${grain} of ${time.name}, in UTC.`,
      },
      ...dimensions.map(
        (of) => ({ name: of.name, type: of.type, operation: 'group', of, description: of.description }) as const,
      ),
      { name: free('ROW_COUNT'), type: 'integer', operation: 'count', description: 'The number of records.' },
      ...measures.flatMap((of) => [
        {
          name: free(`${of.name}_SUM`),
          type: of.type,
          operation: 'sum',
          of,
          description: `The sum of ${of.name}.`,
        } as const,
        {
          name: free(`${of.name}_AVG`),
          type: 'number',
          operation: 'avg',
          of,
          description: `The mean of ${of.name}, leaving out nulls.`,
        } as const,
      ]),
    ];
    return {
      grain,
      suffix: SUFFIXES[grain],
      columns,
      description: `The records of ${dataset.name}, summed for each ${grain} and each combination of dimensions.`,
    };
  });
}
