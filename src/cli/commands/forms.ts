import { type Command, InvalidArgumentError } from 'commander';
import { catalogRoot, collect, example } from '../options.ts';
import type { RemindFlags } from './forms-remind.ts';
import type { StatusFlags } from './forms-status.ts';
import type { VerifyFlags } from './forms-verify.ts';

export function addForms(program: Command): void {
  const forms = program
    .command('forms')
    .description('see how far the forms are filled in, answer them, sign them off, and send reminders')
    .addHelpText('after', example('fieldbook forms status --team audio'));

  forms
    .command('status')
    .description('show progress by form and team, and what is left to do')
    .argument('[form...]', 'the forms (default: all)')
    .option('--form <id>', 'the same as naming it; can be repeated', collect)
    .option('--team <id>', 'only what this team is to fill in; can be repeated', collect)
    .option('--person <id>', 'only what this person or their teams are to fill in; can be repeated', collect)
    .option('--asset <id>', 'only this dataset or model, with each answer and its date; can be repeated', collect)
    .option('--all', 'list every asset, not the first that are open')
    .option('--json', 'print every asset and answer as JSON')
    .option('--fail-under <percent>', 'exit with 1 when a smaller share is complete', percentage)
    .option('--verified', 'for --fail-under, count a verification form only once it is verified')
    .addHelpText('after', example('fieldbook forms status', 'fieldbook forms status retention --fail-under 80'))
    .action(async (named: string[], flags: StatusFlags, command: Command) =>
      (await import('./forms-status.ts')).showStatus(catalogRoot(command), named, flags),
    );

  forms
    .command('answer')
    .description("write the answer to one prompt into the asset's file")
    .argument('<form>', 'the form')
    .argument('<asset>', 'the dataset or model; dataset#field for a prompt about fields')
    .argument('<prompt>', "the prompt's id")
    .argument('<value...>', 'the answer. Owners and terms are added; anything else is replaced')
    .option('--field <path>', 'for a prompt about fields, a field to answer for; can be repeated', collect)
    .option('--unanswered-fields', 'answer for each field that has no answer yet')
    .option('--dry-run', 'say what would be written, and write nothing')
    .addHelpText(
      'after',
      example(
        'fieldbook forms answer retention volume_daily days 400',
        'fieldbook forms answer classification volume_daily field-class internal --unanswered-fields',
      ),
    )
    .action(async function (this: Command) {
      (await import('./forms-answer.ts')).answerPrompt(catalogRoot(this), this.args, this.opts());
    });

  forms
    .command('verify')
    .description('record that you have checked the answers to a complete form')
    .argument('<form>', 'the form')
    .argument('<asset...>', 'the datasets or models')
    .option('--by <person>', "who verifies (default: the person with git's user.email)")
    .option('--dry-run', 'say what would be written, and write nothing')
    .addHelpText('after', example('fieldbook forms verify classification volume_changed --by wren'))
    .action(async (form: string, assets: string[], flags: VerifyFlags, command: Command) =>
      (await import('./forms-verify.ts')).verifyForm(catalogRoot(command), form, assets, flags),
    );

  forms
    .command('remind')
    .description('keep one GitHub issue for each team or person with forms to finish, and close it when they are done')
    .option('--dry-run', 'print the issues, and call nothing', false)
    .option('--json', 'print the result as JSON', false)
    .addHelpText('after', example('fieldbook forms remind --dry-run', 'GITHUB_TOKEN=… fieldbook forms remind'))
    .action(async (flags: RemindFlags, command: Command) =>
      (await import('./forms-remind.ts')).remind(catalogRoot(command), flags),
    );
}

function percentage(text: string): number {
  if (/^\d+(\.\d+)?%?$/.test(text) && Number.parseFloat(text) <= 100) return Number.parseFloat(text);
  throw new InvalidArgumentError('Give a percentage from 0 to 100.');
}
