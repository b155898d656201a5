import { type Command, Option } from 'commander';
import { draftForReview } from '../../authoring/describe/drafting.ts';
import { Planner, type Scope } from '../../authoring/describe/planner.ts';
import { addInstructionFiles, Prompts, systemPrompt } from '../../authoring/describe/prompts.ts';
import { endpointOf, limitsOf } from '../../authoring/describe/settings.ts';
import { findCheckout } from '../../authoring/review/checkout.ts';
import { ReviewQueue } from '../../authoring/review/queue.ts';
import type { DescribeSettings } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { withField } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { lookUp } from '../../core/resolve/look-up.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { openWithoutLoss, saveEdits } from '../open-catalog.ts';
import { catalogRoot, example, wholeNumber } from '../options.ts';
import { printDrafting, printNeeds, printPrompts } from '../output/describe.ts';
import { note } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

interface DescribeFlags extends DescribeSettings {
  dryRun: boolean;
  pr: boolean;
  force: boolean;
  json: boolean;
  writePrompts: boolean;
}

const MILLION = 1_000_000;

export function addDescribe(program: Command): void {
  writesCatalog(program.command('describe'), { when: (flags: DescribeFlags) => flags.writePrompts })
    .description('have a model draft missing and stale descriptions, on one git branch for each reviewer')
    .argument('[ref...]', 'the datasets or fields to draft (default: all)')
    .addOption(new Option('--provider <name>', "the service's protocol").choices(['anthropic', 'openai']))
    .option('--model <name>', 'the model, as the service names it')
    .option('--base-url <url>', 'where the service is, such as a local server')
    .option('--samples', 'send values that a crawl saw, apart from personal ones (the default)')
    .option('--no-samples', 'send none')
    .option('--budget <tokens>', 'the most tokens in a prompt (default: 12000)', wholeNumber(1, MILLION))
    .option('--answer-tokens <tokens>', 'the most tokens in an answer (default: 8000)', wholeNumber(1, MILLION))
    .option('--max-calls <number>', 'the most calls in this run (default: 100)', wholeNumber(0, MILLION))
    .option('--concurrency <number>', 'the most calls at one time (default: 4)', wholeNumber(1, MILLION))
    .option('--timeout <seconds>', 'how long to wait for an answer (default: 120)', wholeNumber(1, MILLION))
    .option('--retries <number>', 'how often to try a call again (default: 2)', wholeNumber(0, 100))
    .option('--force', 'ask again where earlier answers were dropped or kept being rejected', false)
    .addOption(new Option('--pr', 'push the branches, and open or update their pull requests').conflicts('dryRun'))
    .option('--dry-run', 'print the prompts and their size, and call nothing', false)
    .option('--json', 'print the result as JSON', false)
    .option('--write-prompts', 'only copy the built-in prompt and house style to catalog/prompts/, to edit', false)
    .addHelpText(
      'after',
      example(
        'fieldbook describe orders --dry-run',
        'ANTHROPIC_API_KEY=… fieldbook describe --provider anthropic --model claude-sonnet-5-5 --pr',
        'fieldbook describe --provider openai --base-url http://localhost:11434/v1 --model qwen3',
      ),
    )
    .action(async (references: string[], flags: DescribeFlags, command: Command) => {
      await runDescribe(catalogRoot(command), references, flags);
    });
}

async function runDescribe(root: string, references: readonly string[], flags: DescribeFlags): Promise<void> {
  const catalog = openWithoutLoss(root);
  if (flags.writePrompts) return writePrompts(catalog);
  const written = catalog.config.describe ?? {};
  const limits = limitsOf(written, flags);
  const scope: Scope = {
    selection: new Set(references.map((text) => selected(catalog, text))),
    model: flags.model ?? written.model,
    force: flags.force,
  };
  const system = systemPrompt(root, note);
  const endpoint = flags.dryRun ? undefined : endpointOf(written, flags, process.env);
  if (endpoint) {
    const run = await draftForReview(catalog, { endpoint, limits, scope, system, opensPulls: flags.pr }, note);
    printDrafting(run, flags.json);
    if (run.caller.stoppedBy) throw run.caller.stoppedBy;
    return;
  }
  const checkout = findCheckout(catalog);
  const planner = new Planner(catalog, new ReviewQueue(checkout?.committed ?? catalog, checkout), scope);
  if (flags.dryRun) printPrompts(planner, new Prompts(planner, system, limits), limits, flags.json);
  else printNeeds(planner, flags.json);
}

function selected(catalog: Catalog, text: string): string {
  const { entity, field } = lookUp(catalog, text);
  if (entity.kind === 'dataset') return withField(entity.id, field?.name);
  throw new InputError(`${quote(text)} is not a dataset. Only datasets and their fields are drafted.`);
}

function writePrompts(catalog: Catalog): void {
  const edits = new FileEdits(catalog.stored.root);
  addInstructionFiles(edits);
  if (edits.changes().size === 0) note('The catalog has both files already.');
  saveEdits(catalog, edits);
}
