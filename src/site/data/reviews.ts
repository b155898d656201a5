import { positionIn } from '../../authoring/review/checkout.ts';
import { mergedOutcomes } from '../../authoring/review/merged-outcomes.ts';
import { ReviewQueue, type WaitingDraft } from '../../authoring/review/queue.ts';
import type { ReviewEntry } from '../../core/format/describe.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { DatasetDigests } from '../../core/resolve/review-digest.ts';
import { OUTCOMES, ReviewIndex, subjectOf } from '../../core/resolve/review-log.ts';
import type { SiteContext } from './context.ts';
import type { Linked } from './linked.ts';

// The types below never hold a draft's text or a reviewer's comment, which may quote it, so no page can publish one.

const MOST_LISTED = 50;

export interface Tally {
  readonly counts: Record<(typeof OUTCOMES)[number], number>;
  /** The percentage that was approved, with or without edits. */
  readonly accepted: number;
}

export interface WaitingGroup {
  readonly reviewer: Linked | undefined;
  readonly branch: string;
  /** Undefined for a branch that is not pushed, or when catalog.yaml names no repository. */
  readonly url: string | undefined;
  readonly since: string;
  readonly drafts: number;
  readonly datasets: readonly (Linked & { readonly drafts: number })[];
  readonly moreDatasets: number;
}

/** The outcome of a review, without the draft's text or the comment. */
export interface Decided {
  readonly subject: Linked;
  readonly status: ReviewEntry['status'];
  readonly model: string | undefined;
  readonly reviewer: Linked | undefined;
  readonly day: string;
  readonly pullRequest: string | undefined;
}

interface State {
  readonly waiting: readonly WaitingDraft[];
  readonly log: ReviewIndex;
  readonly digests: DatasetDigests;
}

/** The review page, and the mark on published drafts. Git is first asked when one of them is made. */
export class ReviewPages {
  readonly #site: SiteContext;
  #state: State | undefined;

  constructor(site: SiteContext) {
    this.#site = site;
  }

  /** Whether anything was ever drafted. */
  get isUsed(): boolean {
    const { waiting, log } = this.#read();
    return waiting.length + log.entries.length > 0;
  }

  /**
   * The review of a description that began as a draft. For an inherited description, that of the field it comes from.
   */
  markOf(dataset: Dataset, field?: Field): (Decided & { readonly isStale: boolean }) | undefined {
    const source =
      field?.descriptionFrom === undefined ? { entity: dataset, field } : this.#site.locate(field.descriptionFrom);
    if (source?.entity.kind !== 'dataset') return undefined;
    const { log, digests } = this.#read();
    const subject = { dataset: source.entity, field: source.field };
    const origin = log.originOf(subject);
    return origin && { ...this.#decided(origin), isStale: digests.staleOrigin(subject) !== undefined };
  }

  waiting(): WaitingGroup[] {
    return Array.from(
      Map.groupBy(this.#read().waiting, ({ branch }) => branch),
      ([branch, drafts]) => {
        const entries = drafts.map(({ entry }) => entry);
        const datasets = [...Map.groupBy(entries, ({ dataset }) => dataset)];
        return {
          reviewer: this.#reviewer(entries[0]?.reviewer),
          branch: branch.name,
          url: branch.remote && this.#site.editLinks.forBranch(branch.name),
          since: entries.map(({ date }) => date.slice(0, 10)).sort()[0] ?? '',
          drafts: drafts.length,
          datasets: datasets.slice(0, MOST_LISTED).map(([id, { length }]) => {
            const dataset = this.#site.catalog.get('dataset', id);
            return { text: dataset?.name ?? id, href: dataset && this.#site.href(dataset), drafts: length };
          }),
          moreDatasets: Math.max(0, datasets.length - MOST_LISTED),
        };
      },
    );
  }

  /** Undefined until a draft has been decided. */
  outcomes(): { total: Tally; models: [string, Tally][]; latest: Decided[] } | undefined {
    const outcomes = this.#read().log.outcomes();
    if (outcomes.length === 0) return undefined;
    const byModel = Map.groupBy(outcomes, ({ model = 'unknown' }) => model);
    return {
      total: tallyOf(outcomes),
      models: Array.from(byModel, ([model, own]) => [model, tallyOf(own)]),
      latest: outcomes
        .slice(-MOST_LISTED)
        .reverse()
        .map((entry) => this.#decided(entry)),
    };
  }

  #decided(entry: ReviewEntry): Decided {
    const { dataset, field, status, model, reviewer, date, pullRequest } = entry;
    const subject = subjectOf(this.#site.catalog, entry);
    const text = [subject?.dataset.name ?? dataset, ...(field === undefined ? [] : [field])].join('.');
    return {
      subject: { text, href: subject && this.#site.href(subject.dataset, field) },
      reviewer: status === 'drafted' ? undefined : this.#reviewer(reviewer),
      day: date.slice(0, 10),
      status,
      model,
      pullRequest,
    };
  }

  #reviewer(id: string | undefined): Linked | undefined {
    const { catalog } = this.#site;
    const known = catalog.get('person', id) ?? catalog.get('team', id);
    return id === undefined ? undefined : { text: known?.name ?? id, href: known && this.#site.href(known) };
  }

  #read(): State {
    if (this.#state) return this.#state;
    const { catalog } = this.#site;
    const { waiting, log: logged } = new ReviewQueue(catalog, positionIn(catalog));
    // A site built on a branch of drafts has their text in its files, but that does not make them approved.
    const unmerged = new Set(waiting.map(({ entry }) => entry.draft));
    const merged = mergedOutcomes(catalog, logged).filter(({ draft }) => !unmerged.has(draft));
    const log = new ReviewIndex(catalog, [...logged.entries, ...merged]);
    this.#state = { waiting, log, digests: new DatasetDigests(catalog, log) };
    return this.#state;
  }
}

function tallyOf(outcomes: readonly ReviewEntry[]): Tally {
  const [approved = 0, edited = 0, rejected = 0] = OUTCOMES.map(
    (outcome) => outcomes.filter(({ status }) => status === outcome).length,
  );
  return {
    counts: { approved, edited, rejected },
    accepted: Math.round(((approved + edited) / outcomes.length) * 100),
  };
}
