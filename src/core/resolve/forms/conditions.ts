import type { Condition } from '../../format/form.ts';
import { keyOf, parseReference } from '../../model/reference.ts';
import { compareText } from '../../model/text.ts';
import type { Catalog } from '../catalog.ts';
import { oneOf } from '../directory.ts';
import type { Entity } from '../entity.ts';
import type { FilterField } from './filters.ts';

/** Whether the values that an asset has for a field meet a condition. */
type Test = (found: readonly string[]) => boolean;

export interface ConditionSpec {
  /** What it does with a criterion's values: compares them whole, as text, or in order, or takes none. */
  readonly takes: 'exact' | 'text' | 'bound' | 'nothing';
  /** How it reads after the field's name, plain and negated. */
  readonly words: readonly [plain: string, negated: string];
  compile(values: readonly string[], field: FilterField, catalog: Catalog): Test;
}

type Relatives = (entity: Entity, catalog: Catalog) => Iterable<Entity>;

function exact(words: ConditionSpec['words'], ...relatives: Relatives[]): ConditionSpec {
  return {
    takes: 'exact',
    words,
    compile(values, { kinds, normalize = String }, catalog) {
      const named = kinds && values.flatMap((value) => catalog.locate(value, oneOf(...kinds))?.entity ?? []);
      const family = named?.flatMap((entity) =>
        entity.kind === 'domain' || entity.kind === 'container'
          ? [entity, ...relatives.flatMap((of) => [...of(entity, catalog)])]
          : entity,
      );
      const wanted = new Set(family?.map(keyOf) ?? values.map(normalize));
      return (found) => found.some((value) => wanted.has(normalize(value)));
    },
  };
}

function text(words: ConditionSpec['words'], holds: (found: string, wanted: string) => boolean): ConditionSpec {
  return {
    takes: 'text',
    words,
    compile(values, field) {
      const wanted = values.map((value) => value.trim().toLowerCase());
      return (found) => found.some((value) => wanted.some((part) => holds(textOf(value, field).toLowerCase(), part)));
    },
  };
}

function bound(relation: string, holds: (order: number) => boolean): ConditionSpec {
  return {
    takes: 'bound',
    words: [`is ${relation}`, `is not ${relation}`],
    compile([limit], field) {
      if (limit === undefined) return () => false;
      const order = (value: string): number =>
        field.property?.type === 'number' ? Number(value) - Number(limit) : compareText(textOf(value, field), limit);
      return (found) => found.some((value) => holds(order(value)));
    },
  };
}

/** As text, an entity is its id. */
function textOf(value: string, { kinds }: FilterField): string {
  return kinds ? parseReference(value).name : value;
}

const ancestors: Relatives = (entity, catalog) => catalog.ancestorsOf(entity);

const descendants: Relatives = (entity, catalog) => {
  const reached = new Set([entity]);
  for (const parent of reached) for (const child of catalog.referrers(parent, 'parent')) reached.add(child);
  return reached;
};

/** DataHub's conditions, with the meanings that its search gives them. */
export const CONDITIONS: Readonly<Record<Condition, ConditionSpec>> = {
  EQUAL: exact(['is', 'is not']),
  IN: exact(['is', 'is not']),
  IEQUAL: text(['is, ignoring case,', 'is not, ignoring case,'], (found, wanted) => found === wanted),
  CONTAIN: text(['contains', 'does not contain'], (found, wanted) => found.includes(wanted)),
  START_WITH: text(['starts with', 'does not start with'], (found, wanted) => found.startsWith(wanted)),
  END_WITH: text(['ends with', 'does not end with'], (found, wanted) => found.endsWith(wanted)),
  GREATER_THAN: bound('over', (order) => order > 0),
  GREATER_THAN_OR_EQUAL_TO: bound('at least', (order) => order >= 0),
  LESS_THAN: bound('under', (order) => order < 0),
  LESS_THAN_OR_EQUAL_TO: bound('at most', (order) => order <= 0),
  EXISTS: { takes: 'nothing', words: ['is set', 'is not set'], compile: () => (found) => found.length > 0 },
  IS_NULL: { takes: 'nothing', words: ['is not set', 'is set'], compile: () => (found) => found.length === 0 },
  DESCENDANTS_INCL: exact(['is at or below', 'is not at or below'], descendants),
  ANCESTORS_INCL: exact(['is at or above', 'is not at or above'], ancestors),
  RELATED_INCL: exact(['is at, above or below', 'is not at, above or below'], ancestors, descendants),
};
