import { enclosingFieldPaths } from '../model/field-path.ts';
import { keyOf, withField } from '../model/reference.ts';
import type { Directory } from './directory.ts';
import type { Dataset, Entity, Field } from './entity.ts';
import type { LayeredField } from './layers.ts';
import { type DatasetField, isUntraced, mayHideColumns } from './lineage.ts';
import { isWithin } from './personal-paths.ts';

/**
 * Marks as personal the fields that carry one of the personal `terms`, and all that is made from a personal field.
 * An untraced field is taken to be made from the input fields of its name. A field that says `personal: false` is not
 * marked, and so passes nothing on.
 */
export function propagatePersonal(
  datasets: readonly Dataset[],
  madeFrom: ReadonlyMap<string, DatasetField[]>,
  terms: ReadonlySet<string>,
  directory: Directory,
): void {
  const trees = new Map<Dataset, FieldTree>();
  function treeOf(dataset: Dataset): FieldTree {
    const tree = trees.get(dataset) ?? new FieldTree(dataset, directory);
    trees.set(dataset, tree);
    return tree;
  }
  // Each personal field, with the field where its flag began.
  const reached: (DatasetField & { origin: string })[] = [];
  const marked = new Set<Field>();

  function mark(dataset: Dataset, first: Field, origin: string, cause = origin): void {
    const tree = treeOf(dataset);
    if (tree.isCleared(first)) return;
    const pending = [first];
    for (const field of pending) {
      if (marked.has(field)) continue;
      marked.add(field);
      for (const inner of tree.inside(field)) pending.push(inner);
      if (field.personal || tree.isCleared(field)) continue;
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

  const namesakes = new Namesakes(datasets);
  // This is a breadth-first queue, so lineage of any length needs no recursion.
  for (const { dataset, field, origin } of reached) {
    // A field that is made from an object also gets the personal data inside that object.
    for (const path of [field.name, ...enclosingFieldPaths(field.name)]) {
      for (const made of madeFrom.get(withField(dataset.id, path)) ?? []) {
        const samePart = made.field.name + field.name.slice(path.length);
        const part = made.field.computed ? undefined : treeOf(made.dataset).named(samePart);
        mark(made.dataset, part ?? made.field, origin);
      }
      for (const made of namesakes.of(dataset, path)) mark(made.dataset, made.field, origin);
    }
  }
}

/** Finds the untraced fields that have the name of a field of their input, in any letter case. */
export class Namesakes {
  /** The datasets with something untraced, by id, each with its fields by lower-case name. */
  readonly #readers = new Map<string, { dataset: Dataset; fields: ReadonlyMap<string, Field[]> }>();

  constructor(datasets: readonly Dataset[]) {
    for (const dataset of datasets) {
      if (!dataset.untraced && !dataset.fields.some(({ untraced }) => untraced)) continue;
      this.#readers.set(dataset.id, { dataset, fields: Map.groupBy(dataset.fields, ({ name }) => name.toLowerCase()) });
    }
  }

  *of(source: Dataset, path: string): Generator<DatasetField> {
    const ids = new Set(this.#readers.size > 0 ? source.downstream : []);
    // The set grows while it is read, which follows a column through any number of models that do not list it.
    for (const id of ids) {
      const reader = this.#readers.get(id);
      if (!reader) continue;
      const { dataset } = reader;
      const fields = reader.fields.get(path.toLowerCase());
      if (!fields && mayHideColumns(dataset)) for (const next of dataset.downstream) ids.add(next);
      for (const field of fields ?? []) if (isUntraced(dataset, field)) yield { dataset, field };
    }
  }
}

/** The fields of one dataset, indexed by path and by parent. */
class FieldTree {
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

/**
 * The ids of the terms marked `personal`, and of the terms that inherit from one and do not set `personal` themselves.
 */
export function personalTerms(terms: readonly Entity<'glossaryTerm'>[], directory: Directory): Set<string> {
  const inheritors = Map.groupBy(
    terms
      .filter(({ personal }) => personal === undefined)
      .flatMap(({ id, inherits }) => directory.ids(inherits, 'glossaryTerm').map((from) => ({ id, from }))),
    ({ from }) => from,
  );
  const personal = new Set(terms.filter((term) => term.personal).map(({ id }) => id));
  // Iterating a Set also visits the items added meanwhile, once each, so this follows any chain and ends on a cycle.
  for (const id of personal) for (const inheritor of inheritors.get(id) ?? []) personal.add(inheritor.id);
  return personal;
}
