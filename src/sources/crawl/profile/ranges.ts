import type { FieldType } from '../../../core/format/field.ts';
import type { VersionRange } from '../../../core/model/version.ts';
import { joined, rangeOfSpan } from './builds.ts';
import type { ProfileNode } from './node.ts';

interface Ends {
  readonly min: string;
  readonly max: string;
}

export function buildsOf({ builds }: ProfileNode): VersionRange | undefined {
  return rangeOfSpan(builds.reduce(joined));
}

/** The minimum and maximum of a field's times or numbers, formatted as they are stored. */
export function rangeOf(node: ProfileNode, seen: readonly FieldType[], type: FieldType): Ends | undefined {
  if (type === 'date' || type === 'timestamp') {
    const format = (time: number): string => new Date(time).toISOString().replace(type === 'date' ? /T.*/ : '.000', '');
    return { min: format(node.minTime), max: format(node.maxTime) };
  }
  if (!seen.includes('integer') && !seen.includes('number')) return undefined;
  return numberRange(node);
}

export function numberRange(node: ProfileNode): Ends {
  const format = (value: number, exact: bigint | undefined): string => String(Number(exact) === value ? exact : value);
  return { min: format(node.minNumber, node.minBig), max: format(node.maxNumber, node.maxBig) };
}
