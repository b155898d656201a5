import type { ReviewEntry } from '../../core/format/describe.ts';
import { count, listOf } from '../../core/model/text.ts';
import { code, fitBody, plain, table } from '../../lib/github/markdown.ts';
import type { PullText } from '../../lib/github/pulls.ts';
import type { Draft } from './read-branches.ts';

const ROWS_PER_TABLE = 20;

const HOW_TO_REVIEW = [
  '- **Approve:** merge this. Nothing here is published before that.',
  '- **Edit:** change the text on this branch first. Your commits are kept.',
  '- **Reject one:** comment on its line, and delete the description.',
  '- **Reject all:** say why in a comment, and close this.',
].join('\n');

/** The title and the body of a pull request of drafts. */
export function draftsText(drafts: readonly Draft[]): PullText {
  const datasets = Map.groupBy(drafts, ({ entry }) => entry.dataset);
  const blocks = [
    'A model drafted these descriptions, and it can be wrong. Please check each against what you know.',
    HOW_TO_REVIEW,
    'Comments are logged with the outcome, and go into the next prompt.',
    ...[...datasets].flatMap(([dataset, group]) => [`### ${code(dataset)}`, ...sectionsOf(group)]),
  ];
  return {
    title: `Review ${count(drafts.length, 'drafted description')} in ${count(datasets.size, 'dataset')}`,
    body: fitBody(blocks, () => 'The other drafts are in the diff, and what they were based on is in its log files.'),
  };
}

export function outcomesText(outcomes: readonly ReviewEntry[]): PullText {
  const tally = Array.from(
    Map.groupBy(outcomes, ({ status }) => status),
    ([status, { length }]) => `${length} ${status}`,
  );
  return {
    title: `Log the outcome of ${count(outcomes.length, 'drafted description')}`,
    body: `This adds to the review log (${listOf(tally)}), and changes no description.`,
  };
}

function sectionsOf(drafts: readonly Draft[]): string[] {
  const byBasis = Map.groupBy(drafts, ({ entry: { model = 'a model', basis = [] } }) =>
    [`Drafted by ${code(model)}`, ...(basis.length > 0 ? [`based on ${listOf(basis.map(plain))}`] : [])].join(', '),
  );
  return [...byBasis].flatMap(([basis, group]) => {
    const parts = Map.groupBy(group, (_, index) => Math.floor(index / ROWS_PER_TABLE)).values();
    return [`${basis}.`, ...parts.map(tableOf)];
  });
}

function tableOf(drafts: readonly Draft[]): string {
  const replaces = drafts.some(({ entry }) => entry.replaces !== undefined);
  return table(
    ['For', 'Draft', ...(replaces ? ['Replaces, as its context changed'] : [])],
    drafts.map(({ entry, text }) => [
      entry.field === undefined ? 'the dataset' : code(entry.field),
      text === undefined ? '*taken out*' : plain(text),
      ...(replaces ? [plain(entry.replaces ?? '')] : []),
    ]),
  );
}
