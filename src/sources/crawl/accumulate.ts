import type { FieldSpec, FieldType } from '../../core/format/field.ts';
import { enclosingFieldPaths, parseFieldPath } from '../../core/model/field-path.ts';
import { commonType } from '../../core/model/field-types.ts';
import { compareText } from '../../core/model/text.ts';
import { spanning } from '../../core/model/version.ts';
import type { FieldSummary } from './summarise-field.ts';

/** The schema after a crawl: what earlier ones found, widened by what this one did. */
export function accumulate(
  earlier: readonly FieldSpec[],
  latest: readonly FieldSummary[],
  expanded: ReadonlySet<string>,
): FieldSpec[] {
  const before = new Map(earlier.map((field) => [field.name, field]));
  const now = new Map(latest.map((field) => [field.name, field]));
  const current = latest.map(({ name, seen, builds, suspicion }): FieldSpec => {
    const old = before.get(name);
    // Whether it is a map is this crawl's decision, which has already heeded the earlier one.
    const known = typesOf(old).filter((type) => type !== 'map' || !seen.includes('object'));
    return {
      name,
      ...commonType([...known, ...seen]),
      encoded:
        old?.encoded ??
        ((expanded.has(name) && seen.some((type) => ['object', 'array', 'map'].includes(type))) || undefined),
      builds: spanning(old?.builds, builds),
      suspectedPersonal: old?.suspectedPersonal ?? suspicion,
    };
  });
  const gone = earlier
    .filter(({ name }) => !now.has(name) && !isReshaped(name, now))
    .map((field) => ({ ...field, noLongerSeen: true }));
  const sortKeys = new Map([...current, ...gone].map((field) => [field, sortKey(field.name)]));
  return [...sortKeys.keys()].sort((a, b) => compareText(sortKeys.get(a) ?? '', sortKeys.get(b) ?? ''));
}

export function typesOf(field: FieldSpec | undefined): FieldType[] {
  return field?.types ?? (field?.type ? [field.type] : []);
}

/** Whether a path is a key of what is now a map, or the `*` of what is now an object. Such a field never existed. */
function isReshaped(path: string, now: ReadonlyMap<string, FieldSummary>): boolean {
  return enclosingFieldPaths(path).some((holder) => {
    const seen = now.get(holder)?.seen ?? [];
    const rest = path.slice(holder.length);
    return rest.startsWith('.') && seen.includes(rest.startsWith('.*') ? 'object' : 'map');
  });
}

// Alphabetical at each level, so that each field follows its parent and a new one moves no other.
function sortKey(path: string): string {
  const parts = parseFieldPath(path)?.map((step) =>
    typeof step === 'object' ? `${step.key.toLowerCase()}\u0001${step.key}` : `\u0001${step}`,
  );
  return parts?.join('\0') ?? path;
}
