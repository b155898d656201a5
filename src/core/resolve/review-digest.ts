import { createHash } from 'node:crypto';
import type { ReviewEntry } from '../format/describe.ts';
import { parseReference } from '../model/reference.ts';
import { compareText } from '../model/text.ts';
import type { Catalog } from './catalog.ts';
import type { Dataset, Field } from './entity.ts';
import type { ReviewIndex, ReviewSubject } from './review-log.ts';

const MOST_CATEGORIES = 12;
const CODE_TOKEN = /'[^']*'|"[^"]*"|--[^\n]*|\/\*.*?(?:\*\/|$)|\{#.*?(?:#\}|$)|\w+|\S/gs;

export function reviewDigest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 12);
}

/**
 * Digests of the context that a description was drafted from. They ignore what changes often: layout, comments, counts,
 * samples and ids. Digests are logged, so any change to their input would make every approved description stale.
 */
export class DatasetDigests {
  readonly #catalog: Catalog;
  readonly #log: ReviewIndex;
  readonly #known = new Map<Dataset, { readonly digest: string; readonly fields: ReadonlyMap<string, Field> }>();

  constructor(catalog: Catalog, log: ReviewIndex) {
    this.#catalog = catalog;
    this.#log = log;
  }

  digest({ dataset, field }: ReviewSubject): string {
    const upstream = this.#catalog.getAll('dataset', dataset.upstream);
    const shared = [this.#summary(dataset).digest, unordered(upstream.map((source) => this.#summary(source).digest))];
    if (field) {
      const sources = this.#sourcesOf(field, upstream).map(({ description }) => this.#handWrittenWords(description));
      return reviewDigest([shared, this.#fieldFacts(field), unordered(sources.filter(Boolean))]);
    }
    const fields = unordered(dataset.fields.map(({ name, type }) => [name, type]));
    return reviewDigest([
      shared,
      fields,
      unordered(upstream.map(({ description }) => this.#handWrittenWords(description))),
    ]);
  }

  /** The log entry of a drafted description whose context has changed, unless a model has since confirmed the text. */
  staleOrigin(subject: ReviewSubject): ReviewEntry | undefined {
    const origin = this.#log.originOf(subject);
    if (origin?.context === undefined) return undefined;
    const now = this.digest(subject);
    const confirms = ({ status, context, field }: ReviewEntry): boolean =>
      status === 'unchanged' && context === now && field === origin.field;
    return origin.context === now || this.#log.about(subject.dataset.id).some(confirms) ? undefined : origin;
  }

  #summary(dataset: Dataset): { readonly digest: string; readonly fields: ReadonlyMap<string, Field> } {
    const summary = this.#known.get(dataset) ?? {
      digest: reviewDigest([
        tokensOf(dataset.sql ?? dataset.compiledSql),
        unordered((dataset.macros ?? []).map(({ sql }) => tokensOf(sql))),
        this.#catalog.layersOf(dataset).docs.map(({ source, start }) => wordsIn(source.text.slice(start))),
        this.#definitions(dataset.terms),
      ]),
      fields: new Map(dataset.fields.map((field) => [field.name, field])),
    };
    this.#known.set(dataset, summary);
    return summary;
  }

  #fieldFacts({ type, enum: allowed, values, terms, upstream, profile }: Field): unknown[] {
    const seen = type === 'string' ? (profile?.values ?? []) : [];
    // The few shared values of a field that has many are no categories, and come and go with each crawl.
    const isCategory =
      Math.max(seen.length, profile?.distinct ?? 0) <= MOST_CATEGORIES && (profile?.count ?? 0) >= seen.length * 3;
    return [
      type,
      unordered(allowed ?? []),
      unordered(Object.entries(values).map(([value, meaning]) => [value, wordsIn(meaning)])),
      unordered(isCategory ? seen : []),
      this.#definitions(terms),
      unordered(upstream.map((source) => parseReference(source).field)),
    ];
  }

  #sourcesOf(field: Field, upstream: readonly Dataset[]): Field[] {
    if (field.upstream.length === 0)
      return upstream.flatMap((dataset) => this.#summary(dataset).fields.get(field.name) ?? []);
    return field.upstream.map(parseReference).flatMap(({ name, field: path = '' }) => {
      const dataset = this.#catalog.get('dataset', name);
      return (dataset && this.#summary(dataset).fields.get(path)) ?? [];
    });
  }

  #definitions(terms: readonly string[]): string[] {
    return unordered(this.#catalog.getAll('glossaryTerm', terms).map(({ description }) => wordsIn(description)));
  }

  // Drafted upstream descriptions are left out of a digest, so that approving one does not make those downstream stale.
  #handWrittenWords(description: string): string {
    return this.#log.isDrafted(description) ? '' : wordsIn(description);
  }
}

function unordered(items: readonly unknown[]): string[] {
  return items.map((item) => JSON.stringify(item)).sort(compareText);
}

/** The words of a text, without its case, layout and punctuation. */
export function wordsIn(text: string): string {
  return (text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+|[<>=%\p{Sc}]/gu) ?? []).join(' ');
}

function tokensOf(code = ''): string[] {
  return (code.match(CODE_TOKEN) ?? [])
    .filter((token) => !/^(--|\/\*|\{#|;)/.test(token))
    .map((token) => (/^\w/.test(token) ? token.toLowerCase() : token));
}
