import { createHash } from 'node:crypto';
import type { Labelled } from '../../format/common.ts';
import type { Prompt } from '../../format/form.ts';
import { keyOf } from '../../model/reference.ts';
import type { Catalog } from '../catalog.ts';
import type { FormSubject } from '../entity.ts';
import { canonicalValue, type Property, valueFault } from '../property-values.ts';
import type { Form } from './assignment.ts';
import { valuesOf } from './filters.ts';

/** A prompt with its defaults filled in and its property looked up. */
export interface Question extends Omit<Prompt, 'property'> {
  readonly title: string;
  readonly required: boolean;
  readonly property: Property | undefined;
}

/** What one asset says to one question. */
export interface Answer {
  readonly question: Question;
  readonly answered: boolean;
  /** Empty for a question about fields. Owners are written `kind:id`. */
  readonly values: readonly string[];
  /** For a question about fields, the values of each field by its path. */
  readonly fields?: ReadonlyMap<string, readonly string[]>;
}

const DEFAULT_TITLES = {
  description: 'Description',
  owner: 'Owner',
  domain: 'Domain',
  term: 'Glossary term',
  tag: 'Tag',
};
const DIGEST_DIGITS = 16;

export function asksForProperty(type: Prompt['type']): type is 'property' | 'fieldProperty' {
  return type === 'property' || type === 'fieldProperty';
}

export function questionsOf({ prompts = [] }: Form, catalog: Catalog): Question[] {
  return prompts.map((prompt) => {
    const { id, type } = prompt;
    const named = catalog.get('structuredProperty', catalog.directory.id(prompt.property, 'structuredProperty'));
    return {
      ...prompt,
      title: prompt.title || (asksForProperty(type) ? (named?.name ?? id) : DEFAULT_TITLES[type]),
      required: prompt.required === true && type !== 'fieldProperty',
      property: asksForProperty(type) ? named : undefined,
    };
  });
}

export function answerOf(question: Question, asset: FormSubject, catalog: Catalog): Answer {
  const { type, property } = question;
  if (type !== 'fieldProperty') {
    const values = ownValues(question, asset, catalog);
    return { question, values, answered: values.length > 0 };
  }
  const all = asset.kind === 'dataset' ? asset.fields : [];
  const fields = new Map(all.map((field) => [field.name, validValues(field, property, catalog)]));
  const answered = fields.size > 0 && fields.values().every((values) => values.length > 0);
  return { question, values: [], fields, answered };
}

function ownValues({ type, property }: Question, asset: FormSubject, catalog: Catalog): string[] {
  switch (type) {
    case 'description':
      return [asset.description.trim()].filter(Boolean);
    case 'owner':
      return [...new Set(asset.owners.map(keyOf))];
    case 'domain':
      return asset.domain === undefined ? [] : [asset.domain];
    case 'term':
      return asset.terms;
    case 'tag':
      return asset.tags;
    default:
      return validValues(asset, property, catalog);
  }
}

/** A value that is invalid for its property does not count as an answer. */
function validValues(holder: Labelled, property: Property | undefined, catalog: Catalog): string[] {
  if (!property) return [];
  const values = valuesOf(holder, property);
  return valueFault(property, values, catalog) ? [] : values;
}

export function unansweredFields({ fields }: Answer): string[] {
  return [...(fields ?? [])].flatMap(([path, values]) => (values.length > 0 ? [] : path));
}

/**
 * The digest that a verification records. It covers only the answers, so rewording or reordering prompts and values
 * does not change it. Digests are stored in users' files, so any change to this function would invalidate them all.
 */
export function answersDigest(answers: readonly Answer[], catalog: Catalog): string {
  const facts = answers.flatMap(({ question: { type, property }, values, fields }) =>
    [...(fields ?? [['', values] as const])].flatMap(([path, found]) =>
      found.map((value) =>
        JSON.stringify([type, property?.id ?? '', path, property ? canonicalValue(property, value, catalog) : value]),
      ),
    ),
  );
  const text = [...new Set(facts)].sort().join('\n');
  return createHash('sha256').update(text).digest('hex').slice(0, DIGEST_DIGITS);
}
