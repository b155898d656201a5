import { enclosingFieldPaths } from '../model/field-path.ts';
import { keyOf, withField } from '../model/reference.ts';
import type { Directory } from './directory.ts';
import type { Dataset, Entity, Field } from './entity.ts';
import type { LayeredField } from './layers.ts';
import type { Placed } from './lineage.ts';
import { isWithin } from './personal-paths.ts';

/**
 * Marks as personal the fields that carry one of the personal `terms`, and all that is made from a personal field.
 * A field that says `personal: false` is not marked, and so passes nothing on.
 */
export function spreadPersonal(
  datasets: readonly Dataset[],
  madeFrom: ReadonlyMap<string, Placed[]>,
  terms: ReadonlySet<string>,
  directory: Directory,
): void {
  const shapes = new Map<Dataset, Shape>();
  function shapeOf(dataset: Dataset): Shape {
    const shape = shapes.get(dataset) ?? new Shape(dataset, directory);
    shapes.set(dataset, shape);
    return shape;
  }
  // Each personal field, with the field where its flag began.
  const reached: (Placed & { origin: string })[] = [];
  const marked = new Set<Field>();

  function mark(dataset: Dataset, first: Field, origin: string, cause = origin): void {
    const shape = shapeOf(dataset);
    if (shape.isCleared(first)) return;
    const pending = [first];
    for (const field of pending) {
      if (marked.has(field)) continue;
      marked.add(field);
      for (const inner of shape.inside(field)) pending.push(inner);
      if (field.personal || shape.isCleared(field)) continue;
      Object.assign(field, { personal: true, personalFrom: cause });
      reached.push({ dataset, field, origin });
    }
  }

  for (const dataset of datasets) {
    for (const field of dataset.fields) {
      if (field.personal) reached.push({ dataset, field, origin: withField(dataset.id, field.name) });
    }
    for (const field of terms.size > 0 ? dataset.fields : []) {
      const shared = directory.ids(directory.friendly.specOf(field.friendly)?.terms, 'glossaryTerm');
      const id = [...field.terms, ...shared].find((term) => terms.has(term));
      if (id !== undefined)
        mark(dataset, field, withField(dataset.id, field.name), keyOf({ kind: 'glossaryTerm', id }));
    }
  }

  // The list grows while it is read, which follows chains of any length.
  for (const { dataset, field, origin } of reached) {
    // What is made from an object is made from what it holds, too.
    for (const path of [field.name, ...enclosingFieldPaths(field.name)]) {
      for (const made of madeFrom.get(withField(dataset.id, path)) ?? []) {
        const samePart = made.field.name + field.name.slice(path.length);
        const part = made.field.computed ? undefined : shapeOf(made.dataset).named(samePart);
        mark(made.dataset, part ?? made.field, origin);
      }
    }
  }
}

/** How the fields of one dataset hold each other. */
class Shape {
  readonly #stated: ReadonlyMap<string, LayeredField>;
  readonly #byName: ReadonlyMap<string, Field>;
  readonly #byParent: ReadonlyMap<string | undefined, readonly Field[]>;
  readonly #inMaps: readonly Field[];

  constructor(dataset: Dataset, directory: Directory) {
    const layered = directory.entities.get(keyOf(dataset));
    this.#stated = layered ? directory.fieldsOf(layered) : new Map();
    this.#byName = new Map(dataset.fields.map((field) => [field.name, field]));
    this.#byParent = Map.groupBy(dataset.fields, ({ parent }) => parent);
    this.#inMaps = dataset.fields.filter(({ name }) => name.includes('*'));
  }

  named(path: string): Field | undefined {
    return this.#byName.get(path);
  }

  isCleared({ name }: Field): boolean {
    return this.#stated.get(name)?.spec.personal === false;
  }

  /** Its children, and the fields that may be the same data because one of the two paths has a `*`. */
  inside({ name }: Field): Field[] {
    const candidates = name.includes('*') ? [...this.#byName.values()] : this.#inMaps;
    return [...(this.#byParent.get(name) ?? []), ...candidates.filter((other) => isWithin(other.name, name))];
  }
}

/** The ids of the terms that say they are personal, and of those that inherit from one and say nothing. */
export function personalTerms(terms: readonly Entity<'glossaryTerm'>[], directory: Directory): Set<string> {
  const heirs = Map.groupBy(
    terms
      .filter(({ personal }) => personal === undefined)
      .flatMap(({ id, inherits }) => directory.ids(inherits, 'glossaryTerm').map((from) => ({ id, from }))),
    ({ from }) => from,
  );
  const personal = new Set(terms.filter((term) => term.personal).map(({ id }) => id));
  // A set that grows while it is read follows chains of any length, and enters no cycle twice.
  for (const id of personal) for (const heir of heirs.get(id) ?? []) personal.add(heir.id);
  return personal;
}
