import { parseFieldPath, type Step } from '../model/field-path.ts';
import type { LayeredField } from './layers.ts';

type Fields = ReadonlyMap<string, LayeredField>;

const personalByFields = new WeakMap<Fields, readonly (readonly Step[])[]>();

/**
 * Whether a path is, or is inside, a field that is marked as personal. A `*` stands for any key on either side, as a
 * crawl may take a declared map for an object, and `notes.*` must then still cover `notes.monday`.
 */
export function isWithinPersonal(path: string, fields: Fields): boolean {
  const personal = personalByFields.get(fields) ?? notePersonalPaths(fields);
  if (personal.length === 0) return false;
  const steps = parseFieldPath(path) ?? [];
  return personal.some((marked) => covers(marked, steps));
}

/** Whether a path is, or is inside, `holder`. As in `isWithinPersonal`, a `*` matches any key. */
export function isWithin(path: string, holder: string): boolean {
  const outer = parseFieldPath(holder);
  return outer !== undefined && covers(outer, parseFieldPath(path) ?? []);
}

function notePersonalPaths(fields: Fields): Step[][] {
  const personal = [...fields.values()]
    .filter(({ spec }) => spec.personal)
    .map(({ path }) => parseFieldPath(path))
    .filter((steps) => steps !== undefined);
  personalByFields.set(fields, personal);
  return personal;
}

function covers(outer: readonly Step[], steps: readonly Step[]): boolean {
  return outer.every((step, index) => canBeSame(step, steps[index]));
}

function canBeSame(a: Step, b: Step | undefined): boolean {
  if (b === undefined || a === 'items' || b === 'items') return a === b;
  return a === 'values' || b === 'values' || a.key === b.key;
}
