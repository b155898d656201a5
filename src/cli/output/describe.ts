import { estimateTokens } from '../../authoring/describe/budget.ts';
import type { DraftingRun } from '../../authoring/describe/drafting.ts';
import { upstreamFirst } from '../../authoring/describe/order.ts';
import type { Need, Planner } from '../../authoring/describe/planner.ts';
import { inBatches, type Prompts } from '../../authoring/describe/prompts.ts';
import type { Limits } from '../../authoring/describe/settings.ts';
import { branchOf } from '../../authoring/review/branch-names.ts';
import { count, formatNumber, listOf, printable } from '../../core/model/text.ts';
import { EXIT, note, print, printJson, table } from '../terminal.ts';
import { reportPulls } from './review.ts';

const NOTHING_TO_DO = 'Nothing needs a draft.';

const HOW_TO_CHOOSE = [
  'No provider is set, so nothing was drafted. To have a model draft descriptions, add this to catalog.yaml:',
  '  describe:',
  '    provider: anthropic   # or openai, with baseUrl for any compatible or local server',
  '    model: MODEL',
  'and set ANTHROPIC_API_KEY or OPENAI_API_KEY. --provider and --model do the same, and --dry-run shows what is sent.',
];

export function printNeeds(planner: Planner, json: boolean): void {
  const groups = upstreamFirst(planner.catalog).map((dataset) => ({ dataset, needs: planner.needsOf(dataset) }));
  const needs = groups.flatMap((group) => group.needs);
  const rows = groups.flatMap(({ dataset, needs: own }) =>
    Array.from(Map.groupBy(own, reasonFor), ([reason, group]) => {
      const names = group.map(({ field }) => field?.name ?? 'its own description');
      return [dataset.id, `${group.length} ${reason}`, listOf(names, 'and', 5)];
    }),
  );
  if (json) printJson({ needed: needs.map(needJson) });
  else print(rows.length > 0 ? table(rows) : NOTHING_TO_DO);
  notePassedOver(planner);
  for (const line of HOW_TO_CHOOSE) note(line);
}

export function printPrompts(planner: Planner, prompts: Prompts, { maxCalls }: Limits, json: boolean): void {
  const batches = upstreamFirst(planner.catalog).flatMap((dataset) =>
    inBatches(planner.needsOf(dataset)).map((needs) => ({ dataset, needs })),
  );
  const shown = batches.slice(0, maxCalls).map(({ dataset, needs }) => ({
    dataset: dataset.id,
    needed: needs.map(needJson),
    ...prompts.for(dataset, needs),
  }));
  const block = (title: string, tokens: number, text: string): void => {
    const lines = [`=== ${title}: about ${count(tokens, 'token')} ===`, ...text.replaceAll('\t', '  ').split('\n'), ''];
    print(lines.map(printable).join('\n'));
  };
  if (json) printJson({ system: prompts.system, prompts: shown });
  else if (shown.length === 0) print(NOTHING_TO_DO);
  else {
    block('The system prompt, counted in each below', estimateTokens(prompts.system), prompts.system);
    for (const { dataset, tokens, user } of shown) block(dataset, tokens, user);
  }
  notePassedOver(planner);
  const total = shown.reduce((sum, { tokens }) => sum + tokens, 0);
  note(`Nothing was sent. A run would make ${count(shown.length, 'call')}, with about ${count(total, 'token')} in.`);
  if (batches.length > maxCalls) note(`--max-calls would leave ${count(batches.length - maxCalls, 'call')} for later.`);
}

export function printDrafting({ result, planner, caller, pullRequests, waiting }: DraftingRun, json: boolean): void {
  const { drafted, dropped, failed, remaining } = result;
  const { calls, inputTokens, outputTokens } = caller.usage;
  if (json) {
    const drafts = drafted.map((entry) => ({ ...entry, branch: branchOf(entry) }));
    printJson({ drafts, dropped, failed, remaining, pullRequests, usage: caller.usage });
  } else {
    const rows = Array.from(Map.groupBy(drafted, branchOf), ([name, { length }]) => [name, count(length, 'new draft')]);
    print(rows.length > 0 ? table(rows) : calls + remaining + failed.length > 0 ? 'No new drafts.' : NOTHING_TO_DO);
  }
  reportPulls(pullRequests, json);
  notePassedOver(planner);
  if (remaining > 0 && !caller.stoppedBy)
    note(`--max-calls was reached, with ${count(remaining, 'description')} left. Run the command again to go on.`);
  if (waiting + drafted.length > 0)
    note(`Waiting for review: ${count(waiting + drafted.length, 'draft')}. See "fieldbook review list".`);
  note(`${count(calls, 'call')}, ${formatNumber(inputTokens)} tokens in and ${formatNumber(outputTokens)} out.`);
  if (failed.length === 0) return;
  note(`error: ${count(failed.length, 'dataset')} failed. The other drafts are kept, and the next run resumes.`);
  process.exitCode = EXIT.problems;
}

function notePassedOver({ passedOver: { inheriting, uncommitted, givenUp } }: Planner): void {
  if (inheriting > 0) note(`${count(inheriting, 'field')} will inherit from a description upstream.`);
  if (uncommitted > 0) note(`Left out until their changes are committed: ${count(uncommitted, 'description')}.`);
  if (givenUp > 0) note(`Tried before with the same context: ${count(givenUp, 'description')}. --force asks again.`);
}

function reasonFor({ replaces }: Need): 'missing' | 'stale' {
  return replaces === undefined ? 'missing' : 'stale';
}

function needJson(need: Need): object {
  return { dataset: need.dataset.id, field: need.field?.name, reason: reasonFor(need) };
}
