import { type Command, Option } from 'commander';
import type { DescribeSettings } from '../../core/format/describe.ts';
import { catalogRoot, example, wholeNumber } from '../options.ts';

export interface DescribeFlags extends DescribeSettings {
  dryRun: boolean;
  pr: boolean;
  force: boolean;
  json: boolean;
  writePrompts: boolean;
}

const MILLION = 1_000_000;

export function addDescribe(program: Command): void {
  program
    .command('describe')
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
      const { runDescribe } = await import('./describe-run.ts');
      await runDescribe(catalogRoot(command), references, flags);
    });
}
