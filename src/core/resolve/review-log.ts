import type { ReviewEntry, ReviewLog } from '../format/describe.ts';
import { withField } from '../model/reference.ts';
import type { Catalog } from './catalog.ts';
import type { Dataset, Field } from './entity.ts';

export const OUTCOMES = ['approved', 'edited', 'rejected'] as const;

/** A dataset's own description, or that of one of its fields. */
export interface ReviewSubject {
  readonly dataset: Dataset;
  readonly field?: Field | undefined;
}

export function referenceTo({ dataset, field }: ReviewSubject): string {
  return withField(dataset.id, field?.name);
}

export function referenceIn({ dataset, field }: ReviewEntry): string {
  return withField(dataset, field);
}

export function isOutcome({ status }: ReviewEntry): boolean {
  return OUTCOMES.some((outcome) => outcome === status);
}

/** What an entry is about, if the catalog still has it. */
export function subjectOf(catalog: Catalog, entry: ReviewEntry): ReviewSubject | undefined {
  const dataset = catalog.get('dataset', entry.dataset);
  const field = dataset?.fields.find(({ name }) => name === entry.field);
  return dataset && (field || entry.field === undefined) ? { dataset, field } : undefined;
}

/** The entries that have every required key. The others were reported when the file was loaded. */
export function entriesOf({ entries }: Partial<ReviewLog>): ReviewEntry[] {
  return (entries ?? []).filter((entry) => entry?.dataset && entry.status && entry.draft && entry.date);
}

export function loggedIn(catalog: Catalog): ReviewEntry[] {
  return catalog.stored.reviews.flatMap(({ data }) => entriesOf(data));
}

/** The log of drafts and outcomes, indexed. */
export class ReviewIndex {
  /** Oldest first. An entry that was logged twice, such as on two branches, appears once. */
  readonly entries: readonly ReviewEntry[];
  readonly #catalog: Catalog;
  readonly #byDataset: ReadonlyMap<string, ReviewEntry[]>;
  readonly #byDraft: ReadonlyMap<string, ReviewEntry[]>;
  readonly #byText: ReadonlyMap<string, ReviewEntry[]>;

  constructor(catalog: Catalog, further: readonly ReviewEntry[] = []) {
    const distinct = new Map([...further, ...loggedIn(catalog)].map((entry) => [entry.status + entry.draft, entry]));
    this.#catalog = catalog;
    this.entries = [...distinct.values()].sort((a, b) => Date.parse(a.date) - Date.parse(b.date));
    this.#byDataset = Map.groupBy(this.entries, ({ dataset }) => dataset);
    this.#byDraft = Map.groupBy(this.entries, ({ draft }) => draft);
    this.#byText = Map.groupBy(this.entries, ({ text, published = text }) => published?.trim() ?? '');
  }

  about(dataset: string): readonly ReviewEntry[] {
    return this.#byDataset.get(dataset) ?? [];
  }

  has({ draft, status }: ReviewEntry): boolean {
    return this.#byDraft.get(draft)?.some((entry) => entry.status === status) ?? false;
  }

  outcomeOf({ draft }: ReviewEntry): ReviewEntry | undefined {
    return this.#byDraft.get(draft)?.findLast(isOutcome);
  }

  /** The latest outcome of each decided draft, oldest first. */
  outcomes(): ReviewEntry[] {
    return this.entries.filter((entry) => this.outcomeOf(entry) === entry);
  }

  /**
   * The log entry of a description that began as a draft: its outcome, or the draft itself if none is logged yet. It is
   * matched by text, so it survives a rename of the dataset, and stops matching once someone rewrites the description.
   */
  originOf({ dataset, field }: ReviewSubject): ReviewEntry | undefined {
    const { description } = field ?? dataset;
    if (description === '' || field?.descriptionFrom !== undefined) return undefined;
    return this.#byText
      .get(description.trim())
      ?.findLast(
        (entry) =>
          entry.field === field?.name &&
          (entry.dataset === dataset.id || !this.#catalog.get('dataset', entry.dataset)) &&
          (this.outcomeOf(entry) ?? entry) === entry,
      );
  }

  /** Whether a text is exactly what a model drafted. */
  isDrafted(text: string): boolean {
    return text !== '' && (this.#byText.get(text.trim())?.some(({ status }) => status !== 'edited') ?? false);
  }
}
