import { count, formatNumber, truncate } from '../../core/model/text.ts';
import { code, fitBody, plain, table } from '../../lib/github/markdown.ts';
import type { Change } from './change.ts';
import type { Diff } from './diff.ts';
import { excuseOf, headline, impactRow, ownersIn, phraseOf, progressRows, titleOf } from './report.ts';

/** The first line of the Markdown, by which a workflow finds its earlier comment. It never changes. */
export const DIFF_MARKER = '<!-- fieldbook-diff -->';

const MOST_ROWS = 15;
const LONGEST_TEXT = 400;

interface Block {
  readonly text: string;
  /** How many changes it tells of. */
  readonly changes: number;
}

const text = (value: string): string => plain(truncate(value, LONGEST_TEXT));
const name = (value: string): string => code(truncate(value, LONGEST_TEXT));

/** The breaking changes come first, so that they are the last to be cut. */
export function diffMarkdown(diff: Diff): string {
  const { breaking = [], other = [] } = Object.groupBy(diff.changes, (change) =>
    change.breaking ? 'breaking' : 'other',
  );
  const owners = [...new Set(breaking.flatMap(({ impacted }) => impacted.flatMap((asset) => asset.owners)))];
  const figures = progressRows(diff);
  const intro = [
    `${DIFF_MARKER}\n## Catalog changes`,
    text(headline(diff) + (owners.length > 0 ? ` Owners downstream: ${ownersIn(owners, MOST_ROWS)}.` : '')),
    ...diff.notes.map((note) => `> ${text(note)}`),
  ];
  const blocks = [
    { text: intro.join('\n\n'), changes: 0 },
    ...section('Breaking', breaking.map(breakingBlock)),
    ...section('Coverage', figures.length > 0 ? [{ text: figureTable(figures), changes: 0 }] : []),
    ...section(
      breaking.length > 0 ? 'Other changes' : 'Changes',
      [...Map.groupBy(other, ({ entity }) => entity)].map(([entity, changes]) => entityBlock(entity, changes)),
    ),
  ];
  const more = (left: number): string => {
    const cut = blocks.slice(-left).reduce((sum, { changes }) => sum + changes, 0);
    return `A comment has no room for ${count(cut, 'more change')}. \`fieldbook diff\` lists them all.`;
  };
  return fitBody(
    blocks.map((block) => block.text),
    more,
  );
}

function section(title: string, [first, ...rest]: readonly Block[]): Block[] {
  return first ? [{ ...first, text: `### ${title}\n\n${first.text}` }, ...rest] : [];
}

function breakingBlock(change: Change): Block {
  const rows = change.impacted.slice(0, MOST_ROWS).map((asset) => {
    const [, ...cells] = impactRow(asset);
    return [name(asset.entity) + (asset.generated ? ' (generated)' : ''), ...cells.map(text)];
  });
  const left = change.impactedCount - rows.length;
  const tier = change.tier ? ` (${change.tier})` : '';
  const parts = [
    `${name(titleOf(change))}${tier}: **${text(phraseOf(change))}**. ${text(excuseOf(change) ?? '')}`.trim(),
    rows.length > 0 ? table(['Downstream', 'Tier', 'Owners', 'Fields'], rows) : 'Nothing in the catalog is downstream.',
    left > 0 && `And ${formatNumber(left)} more downstream.`,
  ];
  return { text: parts.filter(Boolean).join('\n\n'), changes: 1 };
}

function entityBlock(entity: string, changes: readonly Change[]): Block {
  const lines = changes.map((change) =>
    [change.field !== null && name(change.field), text(phraseOf(change)), change.inherited && '(inherited)']
      .filter(Boolean)
      .join(' '),
  );
  const list = capped(lines, (more) => more).map((line) => `- ${line}`);
  const isBrief = changes.length === 1 && changes[0]?.field === null;
  return {
    text: isBrief ? `${name(entity)} ${lines[0]}` : [name(entity), ...list].join('\n'),
    changes: changes.length,
  };
}

function figureTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(text));
  return table(
    ['Measure', 'Before', 'After'],
    capped(cells, (more) => [more, '', '']),
  );
}

function capped<T>(items: readonly T[], last: (more: string) => T): readonly T[] {
  const left = items.length - MOST_ROWS;
  return left > 1 ? [...items.slice(0, MOST_ROWS), last(`and ${formatNumber(left)} more`)] : items;
}
