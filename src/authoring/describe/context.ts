import type { ReviewEntry } from '../../core/format/describe.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { withField } from '../../core/model/reference.ts';
import { truncate } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { declaredSchema } from '../../core/resolve/declaration.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { fieldsByUpstream, isUntraced } from '../../core/resolve/lineage.ts';
import { rangeInWords, shapeInWords } from '../../core/resolve/profile-wording.ts';
import { isOutcome, type ReviewSubject, referenceIn } from '../../core/resolve/review-log.ts';
import { redact } from '../../lib/privacy/redact.ts';
import { possiblyPersonal } from '../../lib/privacy/untraced.ts';
import { personalKindOf } from '../../lib/privacy/values.ts';
import type { Section } from './budget.ts';
import type { Need, Planner } from './planner.ts';

const MOST_OUTCOMES = 40;
const LONGEST_OUTCOME = 500;

type Part = 'past reviews' | 'SQL' | 'fields' | 'glossary terms' | 'profile' | 'JSON Schema' | 'docs' | 'macros';

/** All that the catalog knows about a dataset, as text for a prompt. */
export class Context {
  readonly #planner: Planner;
  readonly #catalog: Catalog;
  readonly #values: ValueScreen;
  readonly #longest: number;

  /** No section is longer than `longest` characters. */
  constructor(planner: Planner, samples: boolean, longest: number) {
    this.#planner = planner;
    this.#catalog = planner.catalog;
    this.#values = new ValueScreen(planner.catalog, samples);
    this.#longest = longest;
  }

  /** Most important first. docs/describing.md states this order. */
  sections(dataset: Dataset, needs: readonly Need[]): Section[] {
    const asked = new Set(needs.flatMap(({ field }) => field ?? []));
    const wanted = new Set([...asked].flatMap(({ upstream, name }) => [...upstream, name]));
    const own = this.#partsOf(dataset, (field) => asked.has(field));
    const upstream = this.#catalog.getAll('dataset', dataset.upstream).map((source) => ({
      id: source.id,
      parts: this.#partsOf(source, ({ name }) => wanted.has(withField(source.id, name)) || wanted.has(name)),
    }));
    const ofOwn = (...names: Part[]): Section[] => names.map((name) => ({ title: `its ${name}`, text: own[name]() }));
    const ofUpstream = (...names: Part[]): Section[] =>
      names.flatMap((name) =>
        upstream.map(({ id, parts }) => ({ title: `the ${name} of ${id}`, text: parts[name]() })),
      );
    const lesser = ['glossary terms', 'profile', 'JSON Schema', 'docs', 'macros'] as const;
    return [
      ...ofOwn('past reviews', 'SQL', 'fields'),
      ...ofUpstream('fields'),
      ...ofOwn(...lesser),
      ...ofUpstream('past reviews', 'SQL', ...lesser),
    ]
      .filter(({ text }) => text.trim() !== '')
      .map(({ title, text }) => ({ title, text: redact(text.slice(0, this.#longest)).trim() }));
  }

  /** The fields that `matter` come first in each list, so that truncation keeps them. */
  #partsOf(dataset: Dataset, matters: (field: Field) => boolean): Record<Part, () => string> {
    const fields = [...dataset.fields.filter(matters), ...dataset.fields.filter((field) => !matters(field))];
    const lines = (items: readonly (string | undefined)[]): string => items.filter(Boolean).join('\n');
    return {
      'past reviews': () => this.#reviews(dataset, new Set(fields.filter(matters).map(({ name }) => name))),
      SQL: () => dataset.sql ?? dataset.compiledSql ?? '',
      fields: () => lines([this.#heading(dataset), ...fields.map((field) => this.#fieldLine(dataset, field))]),
      'glossary terms': () => {
        const ids = new Set([dataset, ...fields].flatMap(({ terms }) => terms));
        return lines(
          this.#catalog.getAll('glossaryTerm', [...ids]).map((term) => `- ${term.name}: ${term.description}`),
        );
      },
      profile: () => lines(fields.map((field) => this.#values.profileLine(dataset, field))),
      'JSON Schema': () => this.#schema(dataset),
      docs: () => lines(this.#catalog.layersOf(dataset).docs.map(({ source, start }) => source.text.slice(start))),
      macros: () => lines((dataset.macros ?? []).map(({ name, sql }) => sql && `-- ${name}\n${sql}`)),
    };
  }

  #heading(dataset: Dataset): string {
    const { id, name, subtype, platform, upstream } = dataset;
    const facts = [name !== id && name, subtype, platform, upstream.length > 0 && `made from ${upstream.join(', ')}`];
    return `${withFacts(id, facts)}${this.#described({ dataset })}`;
  }

  #fieldLine(dataset: Dataset, field: Field): string {
    const { name, type, nativeType, primaryKey, references, upstream, computed, terms, personal } = field;
    const facts = [
      nativeType ?? type,
      primaryKey && 'primary key',
      references && `points at ${references}`,
      upstream.length > 0 && `${computed ? 'computed from' : 'from'} ${upstream.join(', ')}`,
      isUntraced(dataset, field) && 'lineage not fully known',
      terms.length > 0 && `terms: ${terms.join(', ')}`,
      personal && 'personal data',
      this.#values.declaredValues(dataset, field),
    ];
    return `- ${withFacts(name, facts)}${this.#described({ dataset, field })}`;
  }

  #described(subject: ReviewSubject): string {
    const draft = this.#planner.draftFor(subject);
    const text = draft === undefined ? (subject.field ?? subject.dataset).description : `${draft} [unreviewed draft]`;
    return text && `: ${text.replace(/\s+/g, ' ')}`;
  }

  /** Newest first, with those about what is asked for before the others. A comment on many drafts is given once. */
  #reviews({ id }: Dataset, asked: ReadonlySet<string>): string {
    const rank = ({ field, status }: ReviewEntry): number =>
      Number(field !== undefined && !asked.has(field)) * 2 + Number(status === 'approved');
    const outcomes = this.#planner.log.about(id).filter(isOutcome).reverse();
    const shown = outcomes.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_OUTCOMES);
    const groups = Map.groupBy(shown, ({ comments = [] }) => comments.map((said) => `Comment: ${said}\n`).join(''));
    return Array.from(groups, ([comments, entries]) => comments + entries.map(outcomeLine).join('\n')).join('\n\n');
  }

  #schema(dataset: Dataset): string {
    const schema = declaredSchema(this.#catalog, dataset.id);
    return schema ? schemaWithoutValues(schema) : '';
  }
}

function withFacts(name: string, facts: readonly unknown[]): string {
  const known = facts.filter(Boolean);
  return known.length > 0 ? `${name} (${known.join('; ')})` : name;
}

function outcomeLine(entry: ReviewEntry): string {
  const { status, text = '', published } = entry;
  // Redact before truncating, as half an e-mail address would not be recognised.
  const brief = (whole: string): string => truncate(redact(whole), LONGEST_OUTCOME);
  const edit = published === undefined ? '' : ` into: ${brief(published)}`;
  return `- ${referenceIn(entry)}: "${brief(text)}" was ${status}${edit}`;
}

const MOST_SAMPLES = 12;
const MOST_DECLARED = 30;
// The lists of fields give `enum` and `const`, where they can be screened field by field.
const VALUE_KEYWORDS = new Set(['examples', 'example', 'default', 'enum', 'const']);
const NAME_KEYWORDS = new Set(['properties', 'patternProperties', '$defs', 'definitions']);

/** Decides which values of fields a prompt may hold. */
class ValueScreen {
  readonly #samples: boolean;
  /** Personal fields, those that one of them is a copy of, and those that may be personal through untraced lineage. */
  readonly #personal = new Set<string>();

  constructor(catalog: Catalog, samples: boolean) {
    this.#samples = samples;
    const copied = new Map<string, readonly string[]>();
    const doubtful = new Set<string>();
    for (const dataset of catalog.all('dataset')) {
      const { id, fields } = dataset;
      for (const { name } of possiblyPersonal(dataset, catalog)?.fields ?? []) doubtful.add(withField(id, name));
      for (const { name, personal, computed, upstream } of fields) {
        if (personal) this.#personal.add(withField(id, name));
        if (!computed && upstream.length > 0) copied.set(withField(id, name), upstream);
      }
    }
    // The set grows while it is read, which follows chains of any length.
    for (const reference of this.#personal)
      for (const source of copied.get(reference) ?? []) this.#personal.add(source);

    const madeFrom = fieldsByUpstream(doubtful.size > 0 ? catalog.all('dataset') : []);
    for (const reference of doubtful) {
      this.#personal.add(reference);
      for (const { dataset, field } of madeFrom.get(reference) ?? []) doubtful.add(withField(dataset.id, field.name));
    }
  }

  /** The values that people have listed, with their meanings. */
  declaredValues({ id }: Dataset, { name, values, enum: allowed = [] }: Field): string | undefined {
    const all = [...new Set([...Object.keys(values), ...allowed])].slice(0, MOST_DECLARED);
    if (all.length === 0 || this.#personal.has(withField(id, name))) return undefined;
    return `values: ${all.map((value) => (Object.hasOwn(values, value) ? `${value} = ${values[value]}` : value)).join(', ')}`;
  }

  profileLine({ id }: Dataset, { name, profile }: Field): string | undefined {
    if (!profile) return undefined;
    const { count, nulls, absent, distinct, min, max, rounded, shape, values = [] } = profile;
    const samples = values.filter((value) => !personalKindOf(value)).slice(0, MOST_SAMPLES);
    const facts = [`${count} present`, `${nulls} null`, `${absent} absent`, distinct && `${distinct} distinct`];
    if (this.#samples && !this.#personal.has(withField(id, name)))
      facts.push(
        min && (rounded ? rangeInWords(profile) : `from ${min} to ${max}`),
        samples.length && `such as ${JSON.stringify(samples)}`,
        shape && shapeInWords(shape),
      );
    return `- ${name}: ${facts.filter(Boolean).join(', ')}`;
  }
}

/** A schema without the values that it gives. */
function schemaWithoutValues(schema: JsonSchema): string {
  const byName = new Set<unknown>();
  return JSON.stringify(schema, function (this: unknown, key, value) {
    if (byName.has(this)) return value;
    if (NAME_KEYWORDS.has(key)) byName.add(value);
    return VALUE_KEYWORDS.has(key) ? undefined : value;
  });
}
