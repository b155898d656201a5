import { InputError } from '../../core/model/errors.ts';
import { formatNumber } from '../../core/model/text.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { redact } from '../../lib/privacy/redact.ts';
import { estimateTokens, fitSections, renderSection } from './budget.ts';
import { Context } from './context.ts';
import type { Need, Planner } from './planner.ts';
import type { Limits } from './settings.ts';

/** Keeps the answer for a wide table short enough to arrive whole. */
const NEEDS_PER_CALL = 40;

export interface Prompt {
  readonly user: string;
  /** An estimate, with the system prompt. */
  readonly tokens: number;
  /** The parts of the context that it holds. */
  readonly basis: string[];
}

export function inBatches(needs: readonly Need[]): Need[][] {
  return [...Map.groupBy(needs, (_, index) => Math.floor(index / NEEDS_PER_CALL)).values()];
}

export class Prompts {
  readonly system: string;
  readonly #context: Context;
  readonly #budget: number;

  constructor(planner: Planner, system: string, { samples, budget }: Limits) {
    this.system = system;
    this.#context = new Context(planner, samples, budget * 4);
    this.#budget = budget;
  }

  for(dataset: Dataset, needs: readonly Need[]): Prompt {
    const task = taskOf(dataset, needs);
    const fixed = estimateTokens(this.system + task);
    if (fixed >= this.#budget) {
      throw new InputError(
        `The instructions alone take about ${formatNumber(fixed)} tokens, and the budget is ${formatNumber(this.#budget)}. Raise --budget.`,
      );
    }
    const sections = fitSections(this.#context.sections(dataset, needs), this.#budget - fixed);
    const user = sections.map(renderSection).join('') + task;
    return { user, tokens: estimateTokens(this.system + user), basis: sections.map(({ title }) => title) };
  }
}

function taskOf({ id }: Dataset, needs: readonly Need[]): string {
  const lines = needs.map(({ field, replaces }) => {
    const subject = field ? `the field ${JSON.stringify(field.name)}` : 'the dataset itself';
    if (replaces === undefined) return `- ${subject}`;
    return `- ${subject}, whose context has changed since this was approved: ${JSON.stringify(redact(replaces))}`;
  });
  return `Describe these, of the dataset ${JSON.stringify(id)}, and nothing else:\n${lines.join('\n')}`;
}
