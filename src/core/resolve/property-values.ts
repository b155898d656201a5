import type { PropertyHolder } from '../format/property.ts';
import { isDay } from '../model/day.ts';
import { KIND_INFO, KINDS, type Kind } from '../model/kinds.ts';
import { idsOf, isUrn, keyOf, parseReference } from '../model/reference.ts';
import { didYouMean } from '../model/suggest.ts';
import { listOf, quote } from '../model/text.ts';
import { isUrnOf } from '../model/urn.ts';
import { type Directory, oneOf, type ReferenceTarget } from './directory.ts';
import type { Entity } from './entity.ts';
import type { Layered } from './layers.ts';

export type Property = Entity<'structuredProperty'>;

/** All that is needed of a catalog. The filters of `defaults` compare values before there is a whole one. */
interface CatalogNames {
  readonly directory: Directory;
}

export interface ValueFault {
  readonly problem: string;
  readonly fix: string;
  /** What a value of the type `urn` would name, when that does not exist. */
  readonly subjects?: readonly string[];
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MOST_VALUES_NAMED = 30;

export function appliesTo(property: Property, holder: PropertyHolder): boolean {
  return !property.appliesTo?.length || property.appliesTo.includes(holder);
}

export function pluralOf(holder: PropertyHolder): string {
  return holder === 'field' ? 'fields' : KIND_INFO[holder].plural;
}

/** What is wrong with `value` as the whole value of `property`, or undefined when nothing is. */
export function valueFault(
  property: Property,
  value: string | readonly string[],
  catalog: CatalogNames,
): ValueFault | undefined {
  const values = [value].flat();
  if (values.length > 1 && property.cardinality === 'single') {
    return {
      problem: `The property ${quote(property.id)} takes one value, and is given ${values.length}.`,
      fix: 'Keep one, or give the property "cardinality: multiple".',
    };
  }
  for (const text of values) {
    const fault = allowedFault(property, text, catalog) ?? typeFault(property, text, catalog);
    if (fault) return fault;
  }
  return undefined;
}

export function allowedValuesOf({ allowedValues = [] }: Property): { value: string; description?: string }[] {
  return allowedValues.map((allowed) => (typeof allowed === 'string' ? { value: allowed } : allowed));
}

/** Normalizes a value, so that `30` equals `30.0`, and an id equals its URN. */
export function canonicalValue(property: Property, text: string, catalog: CatalogNames): string {
  if (property.type === 'number') return isNumber(text) ? String(Number(text)) : text;
  const named = entityNamedBy(property, text, catalog);
  return named ? catalog.directory.urnOf(named) : text;
}

/** The entity that a value of the type `urn` names. */
export function entityNamedBy(property: Property, text: string, { directory }: CatalogNames): Layered | undefined {
  if (property.type !== 'urn') return undefined;
  const lacksField = parseReference(text).field !== undefined && directory.field(text) === undefined;
  return lacksField ? undefined : directory.find(text, targetOfValues(property));
}

export function targetOfValues({ valueKinds }: Property): ReferenceTarget {
  return oneOf(...(valueKinds?.length ? new Set(valueKinds) : KINDS));
}

function isNumber(text: string): boolean {
  return NUMBER.test(text) && Number.isFinite(Number(text));
}

function allowedFault(property: Property, text: string, catalog: CatalogNames): ValueFault | undefined {
  const allowed = allowedValuesOf(property).map(({ value }) => value);
  if (allowed.length === 0 || allowed.includes(text)) return undefined;
  const canonical = canonicalValue(property, text, catalog);
  if (allowed.some((value) => canonicalValue(property, value, catalog) === canonical)) return undefined;
  const choices = `Use ${listOf(allowed.map(quote), 'or', MOST_VALUES_NAMED)}.`;
  const guess = property.type === 'string' ? didYouMean(text, allowed) : undefined;
  return {
    problem: `${quote(text)} is not an allowed value of the property ${quote(property.id)}.`,
    fix: guess ? `${guess} ${choices}` : choices,
  };
}

/** Why a single value is not of the property's type, or undefined when it is. */
export function typeFault(property: Property, text: string, catalog: CatalogNames): ValueFault | undefined {
  const needs = (what: string, fix: string): ValueFault => ({
    problem: `The property ${quote(property.id)} takes ${what}, and ${quote(text)} is not one.`,
    fix,
  });
  if (property.type === 'number' && !isNumber(text))
    return needs('a number', 'Write only the figure, such as 30 or 0.5, with no unit or thousands separator.');
  if (property.type === 'date' && !isDay(text)) return needs('a date', 'Write a real day as YYYY-MM-DD.');
  return property.type === 'urn' ? referenceFault(property, text, catalog) : undefined;
}

function referenceFault(property: Property, text: string, catalog: CatalogNames): ValueFault | undefined {
  const target = targetOfValues(property);
  const reference = parseReference(text);
  const matches = catalog.directory.matches(reference, target);
  if (matches.length > 1) {
    const spellings = matches.map((match) => quote(keyOf(match)));
    return { problem: `${quote(text)} names more than one thing.`, fix: `Write ${listOf(spellings, 'or')}.` };
  }
  if (entityNamedBy(property, text, catalog) || isOutsideUrn(text, property.valueKinds)) return undefined;
  const nouns = property.valueKinds?.map((kind) => KIND_INFO[kind].singular) ?? [];
  const ids = idsOf([...catalog.directory.entities.values()].filter(({ kind }) => target.allowed.includes(kind)));
  return {
    problem: `The property ${quote(property.id)} takes a reference, and ${quote(text)} names no ${listOf(nouns, 'or') || 'entity'}.`,
    fix: (matches.length === 0 && didYouMean(reference.name, ids)) || 'Write an id, kind:id or a URN.',
    subjects: target.allowed.map((kind) => keyOf({ kind, id: reference.name })),
  };
}

// A URN may name something that only DataHub has, such as a dashboard.
function isOutsideUrn(text: string, kinds: readonly Kind[] = []): boolean {
  const isWellFormed = isUrn(text) && /^urn:li:[A-Za-z]+:.*\S$/.test(text);
  return isWellFormed && (kinds.length === 0 || kinds.some((kind) => isUrnOf(kind, text)));
}
