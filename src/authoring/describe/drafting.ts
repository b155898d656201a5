import pLimit from 'p-limit';
import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { withField } from '../../core/model/reference.ts';
import { count } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { handWrittenFileOf } from '../../core/resolve/hand-written-file.ts';
import { reviewDigest } from '../../core/resolve/review-digest.ts';
import { referenceTo } from '../../core/resolve/review-log.ts';
import { defaultBranch } from '../../lib/git/repository.ts';
import type { PullResult } from '../../lib/github/pulls.ts';
import { branchOf, LOG_BRANCH } from '../review/branch-names.ts';
import { reviewerOf } from '../review/reviewers.ts';
import { ReviewSession } from '../review/session.ts';
import type { Answer } from './answer.ts';
import { Caller } from './caller.ts';
import { judge, unknownFields } from './judge.ts';
import { sourcesOf, upstreamFirst } from './order.ts';
import { type Need, Planner, type Scope } from './planner.ts';
import { inBatches, Prompts } from './prompts.ts';
import type { Endpoint, Limits } from './settings.ts';

interface Drafting {
  readonly session: ReviewSession;
  readonly planner: Planner;
  readonly prompts: Prompts;
  readonly caller: Caller;
  readonly concurrency: number;
  note(line: string): void;
}

export interface DraftingResult {
  readonly drafted: ReviewEntry[];
  readonly dropped: { readonly reference: string; readonly reason: string }[];
  readonly failed: { readonly dataset: string; readonly error: string }[];
  /** The descriptions that were not asked for, because of the cap or a stop. */
  remaining: number;
}

interface DraftingJob {
  readonly endpoint: Endpoint;
  readonly limits: Limits;
  readonly scope: Scope;
  /** The system prompt. */
  readonly system: string;
  readonly opensPulls: boolean;
}

export interface DraftingRun {
  readonly result: DraftingResult;
  readonly planner: Planner;
  readonly caller: Caller;
  readonly pullRequests: readonly PullResult[];
  /** The number of drafts that were waiting before this run. */
  readonly waiting: number;
}

/** Has the model draft descriptions, and commits them to their reviewers' branches. */
export async function draftForReview(
  catalog: Catalog,
  { endpoint, limits, scope, system, opensPulls }: DraftingJob,
  note: (line: string) => void,
): Promise<DraftingRun> {
  const { root } = catalog.stored;
  const github = opensPulls ? (await import('../../lib/github/client.ts')).connectToGitHub(root) : undefined;
  const session = await ReviewSession.open(catalog, github, note);
  const { current = 'main' } = session.checkout;
  if (!['main', 'master'].includes(current) && current !== defaultBranch(root))
    note(`Drafts start from ${current}, and will hold its commits.`);
  if (session.unlogged.length > 0)
    note(`GitHub has ${count(session.unlogged.length, 'outcome')} to log. Run "fieldbook review sync".`);
  await session.branches.tidy();

  const planner = new Planner(catalog, session.queue, scope);
  const caller = await Caller.connect(endpoint, limits);
  note(`Using ${endpoint.model} at ${endpoint.baseUrl}.`);
  const prompts = new Prompts(planner, system, limits);
  const result = await draftAll({ session, planner, prompts, caller, concurrency: limits.concurrency, note });
  const pullRequests = caller.stoppedBy ? [] : await session.publish();
  return { result, planner, caller, pullRequests, waiting: session.queue.waiting.length };
}

/** Drafts what is needed, upstream first. Each answer is committed as it comes, so that nothing paid for is lost. */
async function draftAll(drafting: Drafting): Promise<DraftingResult> {
  const { session, planner, prompts, caller, concurrency, note } = drafting;
  const { catalog } = planner;
  const { committed } = session.checkout;
  const result: DraftingResult = { drafted: [], dropped: [], failed: [], remaining: 0 };
  const [calling, committing] = [pLimit(concurrency), pLimit(1)];

  function drop(reference: string, reason: string): void {
    result.dropped.push({ reference, reason });
    note(`Dropped the answer for ${reference}: ${reason}.`);
  }

  function entriesFor(needs: readonly Need[], answer: Answer, shared: Partial<ReviewEntry>): ReviewEntry[] {
    const [date, { model }] = [new Date().toISOString(), caller];
    return needs.map((need) => {
      const { dataset, field, context, replaces } = need;
      const verdict = judge(need, answer, planner);
      const draft = reviewDigest([referenceTo(need), date, verdict]);
      const entry = { dataset: dataset.id, field: field?.name, status: verdict.status, draft, date, model, context };
      if (verdict.status === 'drafted') return { ...entry, text: verdict.text, replaces, ...shared };
      drop(referenceTo(need), verdict.reason);
      return entry;
    });
  }

  async function draftBatch(dataset: Dataset, needs: Need[], reviewer: string | undefined): Promise<void> {
    const { user, basis } = prompts.for(dataset, needs);
    const answer = await caller.call(prompts.system, user);
    if (!answer) {
      result.remaining += needs.length;
      return;
    }
    for (const name of unknownFields(dataset, answer)) drop(withField(dataset.id, name), 'there is no such field');
    const entries = entriesFor(needs, answer, { file: handWrittenFileOf(committed, dataset), basis, reviewer });
    const { drafts = [], others = [] } = Object.groupBy(entries, ({ text }) => (text ? 'drafts' : 'others'));
    if (drafts.length > 0) {
      const summary = `${count(drafts.length, 'description')} of ${dataset.id}`;
      await committing(() => session.branches.add(branchOf({ reviewer }), drafts, `Draft ${summary}`));
      result.drafted.push(...drafts);
      note(`Drafted ${summary}.`);
    }
    if (others.length > 0)
      await committing(() => session.branches.add(LOG_BRANCH, others, `Log the answers dropped for ${dataset.id}`));
    for (const [index, need] of needs.entries()) planner.settle(need, entries[index]?.text);
  }

  async function draftDataset(dataset: Dataset): Promise<void> {
    const needs = planner.needsOf(dataset);
    if (needs.length === 0 || caller.isSpent) {
      result.remaining += needs.length;
      return;
    }
    try {
      const reviewer = reviewerOf(committed, committed.get('dataset', dataset.id) ?? dataset)?.id;
      const obstacle = session.branches.obstacleTo(branchOf({ reviewer }));
      if (obstacle) throw new InputError(obstacle);
      for (const batch of inBatches(needs)) await draftBatch(dataset, batch, reviewer);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      result.failed.push({ dataset: dataset.id, error: error.message });
      note(`error: ${dataset.id}: ${error.message}`);
    }
  }

  const finished = new Map<Dataset, Promise<void>>();
  for (const dataset of upstreamFirst(catalog)) {
    const sources = Promise.all(sourcesOf(catalog, dataset).map((source) => finished.get(source)));
    const drafted = sources.then(() => calling(draftDataset, dataset));
    finished.set(dataset, drafted);
  }
  await Promise.all(finished.values());
  return result;
}
