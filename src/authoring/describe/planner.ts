import type { ReviewEntry } from '../../core/format/describe.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import { DatasetDigests } from '../../core/resolve/review-digest.ts';
import { type ReviewIndex, type ReviewSubject, referenceIn, referenceTo } from '../../core/resolve/review-log.ts';
import type { ReviewQueue } from '../review/queue.ts';

/** After this many, asking again with the same context would only wear the reviewer out. */
const MOST_REJECTIONS = 3;

/** A description to ask for. */
export interface Need extends ReviewSubject {
  /** The digest of its context. */
  readonly context: string;
  /** The stale text. Undefined when the description is missing. */
  readonly replaces: string | undefined;
}

export interface Scope {
  /** Datasets and `dataset#field`s. Empty for all. */
  readonly selection: ReadonlySet<string>;
  readonly model: string | undefined;
  /** Asks again for descriptions whose answers were dropped or kept being rejected. */
  readonly force: boolean;
}

/** Says what each dataset needs, given what has been drafted upstream of it. Datasets must be given upstream first. */
export class Planner {
  readonly catalog: Catalog;
  readonly log: ReviewIndex;
  /** What needs a description and is not asked for, by the reason. */
  readonly passedOver = { inheriting: 0, uncommitted: 0, givenUp: 0 };
  readonly #committed: Catalog;
  readonly #scope: Scope;
  readonly #substance: DatasetDigests;
  readonly #waiting: ReadonlySet<string>;
  /** The unreviewed text of each reference that has or will inherit a draft. Undefined while it is only expected. */
  readonly #drafts = new Map<string, string | undefined>();

  /** `catalog` is the working tree's, and the queue's is the last commit's. */
  constructor(catalog: Catalog, queue: ReviewQueue, scope: Scope) {
    this.catalog = catalog;
    this.log = queue.log;
    this.#committed = queue.catalog;
    this.#scope = scope;
    this.#substance = new DatasetDigests(catalog, queue.log);
    this.#waiting = new Set(queue.standing.map(({ entry }) => referenceIn(entry)));
    for (const { entry, text } of queue.standing) this.#drafts.set(referenceIn(entry), text);
  }

  needsOf(dataset: Dataset): Need[] {
    if (isDerived(this.catalog.layersOf(dataset))) return [];
    const committed = this.#committed.get('dataset', dataset.id);
    const committedFields = new Map(committed?.fields.map((field) => [field.name, field]));
    const history = Map.groupBy(this.log.about(dataset.id), ({ field }) => field);
    const { selection } = this.#scope;
    const needs: Need[] = [];
    for (const field of [undefined, ...dataset.fields]) {
      const subject = { dataset, field };
      const reference = referenceTo(subject);
      const { description } = field ?? dataset;
      if (field?.noLongerSeen || this.#waiting.has(reference)) continue;
      const inherits = description === '' && this.#inherit(subject);
      if (selection.size > 0 && !selection.has(dataset.id) && !selection.has(reference)) continue;
      if (description !== '' && !this.#substance.staleOrigin(subject)) continue;

      const need = { ...subject, context: this.#substance.digest(subject), replaces: description || undefined };
      if (inherits) this.passedOver.inheriting++;
      else if ((field ? committedFields.get(field.name) : committed)?.description !== description)
        this.passedOver.uncommitted++;
      else if (this.#isGivenUp(need, history.get(field?.name) ?? [])) this.passedOver.givenUp++;
      else {
        needs.push(need);
        this.#drafts.set(reference, undefined);
      }
    }
    return needs;
  }

  /** Records the draft for a need, or that the model gave none. */
  settle(need: Need, text: string | undefined): void {
    if (text === undefined) this.#drafts.delete(referenceTo(need));
    else this.#drafts.set(referenceTo(need), text);
  }

  /** The unreviewed text that would be shown for a dataset or a field, if there is one. */
  draftFor(subject: ReviewSubject): string | undefined {
    return this.#drafts.get(referenceTo(subject)) ?? this.#drafts.get(subject.field?.descriptionFrom ?? '');
  }

  /** Whether a field is a copy of one that has a draft. If so, it is recorded as inheriting that draft. */
  #inherit(subject: ReviewSubject): boolean {
    const { upstream = [], computed = upstream.length > 1 } = subject.field ?? {};
    const texts = new Set(upstream.map((source) => this.#drafts.get(source)));
    if (computed || texts.size !== 1 || !upstream.every((source) => this.#drafts.has(source))) return false;
    this.#drafts.set(referenceTo(subject), [...texts][0]);
    return true;
  }

  #isGivenUp(need: Need, history: readonly ReviewEntry[]): boolean {
    const { force, model } = this.#scope;
    const tries = force ? [] : history.filter(({ context }) => context === need.context);
    return (
      tries.some((entry) => entry.status === 'skipped' && (model ?? entry.model) === entry.model) ||
      tries.filter(({ status }) => status === 'rejected').length >= MOST_REJECTIONS
    );
  }
}
