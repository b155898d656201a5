import { Caller } from '../../authoring/describe/caller.ts';
import { draftAll } from '../../authoring/describe/drafting.ts';
import { Planner, type Scope } from '../../authoring/describe/planner.ts';
import { Prompts } from '../../authoring/describe/prompts.ts';
import type { Endpoint, Limits } from '../../authoring/describe/settings.ts';
import { ReviewSession } from '../../authoring/review/session.ts';
import { count } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { defaultBranch } from '../../lib/git/repository.ts';
import { printDrafting } from '../output/describe.ts';
import { note } from '../terminal.ts';
import type { DescribeFlags } from './describe.ts';

interface Job {
  readonly endpoint: Endpoint;
  readonly limits: Limits;
  readonly scope: Scope;
  readonly system: string;
}

/** The half of `describe` that calls a model and commits. */
export async function draft(catalog: Catalog, job: Job, { pr, json }: DescribeFlags): Promise<void> {
  const { endpoint, limits, scope, system } = job;
  const { root } = catalog.stored;
  const github = pr ? (await import('../../lib/github/client.ts')).connectToGitHub(root) : undefined;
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
  printDrafting({ result, planner, caller, pullRequests, waiting: session.queue.waiting.length }, json);
  if (caller.stoppedBy) throw caller.stoppedBy;
}
