import { parseReference, withField } from '../../core/model/reference.ts';
import { capitalize, count, formatNumber, listOf, printable, quote, truncate } from '../../core/model/text.ts';
import type { Check } from '../../core/resolve/entity.ts';
import { code, fitBody, markdownTable, plain } from '../../lib/github/markdown.ts';
import type { Change, Difference, Impacted } from './change.ts';
import type { Diff } from './diff.ts';
import { tierRank } from './impact.ts';
import type { CoverageChange, Progress, Share } from './progress.ts';
import { HOW_TO_CHECK, type Unchecked } from './unchecked.ts';

// The helpers below return plain text. Each output format escapes it as needed.

const MOST_NAMED = 6;
const LONGEST_VALUE = 60;

const MEASURES: Record<CoverageChange['measure'], string> = {
  ownedDatasets: 'datasets with an owner',
  describedDatasets: 'datasets described',
  describedFields: 'fields described',
};

function titleOf({ entity, field }: Change): string {
  return withField(entity, field ?? undefined);
}

/** The changes as they are shown: a break that follows from another is told as a part of its cause. */
interface Listing {
  readonly breaking: readonly Change[];
  readonly other: readonly Change[];
  /** By the title of their cause. */
  readonly consequences: ReadonlyMap<string | undefined, readonly Change[]>;
}

function listingOf({ changes }: Diff): Listing {
  const consequences = Map.groupBy(changes, ({ cause }) => cause);
  const { breaking = [], other = [] } = Object.groupBy(consequences.get(undefined) ?? [], (change) =>
    change.breaking ? 'breaking' : 'other',
  );
  return { breaking, other, consequences };
}

function headline({ base, unchecked }: Diff, { breaking, other }: Listing): string {
  const since = `since ${base.ref} (${base.commit.slice(0, 7)})`;
  const total = breaking.length + other.length;
  const changes = `${count(total, 'change')} ${since}`;
  if (unchecked.length === 0) {
    return total === 0
      ? `No changes ${since}.`
      : `${changes}, ${breaking.length > 0 ? formatNumber(breaking.length) : 'none'} breaking.`;
  }
  const gap = `${count(unchecked.length, 'model')} ${unchecked.length > 1 ? 'were' : 'was'} not checked`;
  return breaking.length > 0
    ? `${changes}, ${formatNumber(breaking.length)} breaking. ${gap}, so there may be more.`
    : `${changes}. ${gap}, so something may break.`;
}

/** Why a model was not checked, and what a break in it would reach. */
function doubtOf({ reason, impacted }: Unchecked): string {
  const reached = impacted.map(({ entity, tier }) => (tier ? `${entity} (${tier})` : entity));
  return `${capitalize(reason)}.${reached.length > 0 ? ` It feeds ${listOf(reached, 'and', MOST_NAMED)}.` : ''}`;
}

function consequencesOf(change: Change, { consequences }: Listing): string | undefined {
  const isLoss = change.change === 'removed' || change.change === 'renamed';
  const lost = isLoss ? consequences.get(titleOf(change)) : undefined;
  const names = lost?.toSorted((a, b) => tierRank(a.tier) - tierRank(b.tier)).map(({ entity }) => entity);
  return names && `It is also gone from ${listOf([...new Set(names)], 'and', MOST_NAMED)}.`;
}

/** The words that follow an entity's or field's name, such as "retyped from integer to string". */
export function phraseOf({ change, key, before, after }: Difference): string {
  const fromTo = `from ${shown(before)} to ${shown(after)}`;
  switch (change) {
    case 'renamed':
      return `renamed from ${shown(before)}`;
    case 'retyped':
      return `retyped ${fromTo}`;
    case 'optional':
      return key === 'nullable' ? 'now nullable' : 'now optional';
    case 'reowned':
      return `re-owned from ${ownersIn(before as string[])} to ${ownersIn(after as string[])}`;
    case 'redescribed':
      if (key === 'docs') return 'docs changed';
      return after
        ? `${before ? 're-described' : 'described'} as ${quote(String(after).trim())}`
        : 'description removed';
    case 'changed':
      if (key === undefined) return 'changed, in a file that could not be read';
      if (key === 'checks') return after ? 'checks changed' : lossOf(before as Check);
      return isBrief(before) && isBrief(after) ? `${key} changed ${fromTo}` : `${key} changed`;
    default:
      return change;
  }
}

function lossOf({ name, field, description }: Check): string {
  const requirement = [field, description].filter(Boolean).join(': ');
  return `check removed: ${name}${requirement && ` (${requirement})`}`;
}

function isBrief(value: unknown): boolean {
  return (
    [value].flat().every((item) => item === null || typeof item !== 'object') && String(value).length <= LONGEST_VALUE
  );
}

function shown(value: unknown): string {
  return [value ?? []].flat().join(', ') || 'none';
}

export function ownersIn(owners: readonly string[], most = MOST_NAMED): string {
  const ids = owners.map((owner) => parseReference(owner).name);
  return listOf(ids, 'and', most) || 'nobody';
}

function justificationOf({ deprecated, acknowledged }: Change): string | undefined {
  if (acknowledged !== undefined) return `Acknowledged: ${quote(acknowledged.trim())}`;
  return deprecated ? 'It was deprecated first.' : undefined;
}

/** The cells of a row: what it is, its tier, its owners and its fields. */
function impactRow({ entity, fields, tier, owners, generated }: Impacted): string[] {
  const named =
    listOf(fields, 'and', MOST_NAMED) ||
    (entity.startsWith('dataset:') || entity.startsWith('mlModel:') ? 'any field' : 'all of it');
  return [generated ? `${entity} (generated)` : entity, tier ?? 'no tier', ownersIn(owners), named];
}

/** The cells of a row for each figure that moved: what it counts, before and after. */
function progressRows({ coverage, forms }: Diff): string[][] {
  const share = ({ done, total }: Share): string =>
    `${formatNumber(done)} of ${formatNumber(total)}${total > 0 ? ` (${Math.floor((done * 100) / total)}%)` : ''}`;
  const row = (label: string, { before, after }: Progress): string[] => [label, share(before), share(after)];
  return [
    ...coverage.map((progress) => row(MEASURES[progress.measure], progress)),
    ...forms.map((progress) => row(`${progress.form} ${progress.measure}`, progress)),
  ];
}

const MOST_IMPACTED = 20;

export function diffText(diff: Diff): string {
  const listing = listingOf(diff);
  const { breaking, other } = listing;
  const unchecked = diff.unchecked.flatMap((model) => [
    [model.entity, model.path, model.tier].filter(Boolean).join('  '),
    `  ${doubtOf(model)}`,
  ]);
  const sections = {
    Breaking: breaking.flatMap((change) => breakingLines(change, listing)),
    'Not checked': unchecked.length > 0 ? [...unchecked, HOW_TO_CHECK] : [],
    [breaking.length > 0 ? 'Other changes' : 'Changes']: other.map(lineOf),
    Coverage: progressRows(diff).map(([label, before, after]) => `${label}: ${before} -> ${after}`),
  };
  const blocks = Object.entries(sections)
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => [title, ...lines.map((line) => `  ${printable(line)}`)].join('\n'));
  return [...blocks, printable(headline(diff, listing))].join('\n\n');
}

function lineOf(change: Change): string {
  return `${titleOf(change)}  ${phraseOf(change)}${change.inherited ? ' (follows from another change)' : ''}`;
}

function breakingLines(change: Change, listing: Listing): string[] {
  const shown = change.impacted.slice(0, MOST_IMPACTED);
  const left = change.impactedCount - shown.length;
  const details = [
    justificationOf(change),
    consequencesOf(change, listing),
    ...shown
      .map(impactRow)
      .map(([name, tier, owners, fields]) => `reaches ${name}, ${tier}, owned by ${owners}: ${fields}`),
    left > 0 && `and ${count(left, 'other')}, which "--format json" lists`,
  ].filter(Boolean);
  return [`${lineOf(change)}${change.tier ? `  ${change.tier}` : ''}`, ...details.map((line) => `  ${line}`)];
}

/** The first line of the Markdown, by which a workflow finds its earlier comment. It never changes. */
export const DIFF_MARKER = '<!-- fieldbook-diff -->';

const MOST_ROWS = 15;
const LONGEST_TEXT = 400;

interface Block {
  readonly text: string;
  /** How many changes the block reports. */
  readonly changes: number;
}

const text = (value: string): string => plain(truncate(value, LONGEST_TEXT));
const name = (value: string): string => code(truncate(value, LONGEST_TEXT));

/** What was not checked and what breaks come first, so that they are the last to be cut. */
export function diffMarkdown(diff: Diff): string {
  const listing = listingOf(diff);
  const { breaking, other } = listing;
  const owners = [...new Set(breaking.flatMap(({ impacted }) => impacted.flatMap((asset) => asset.owners)))];
  const figures = progressRows(diff);
  const intro = [
    `${DIFF_MARKER}\n## Catalog changes`,
    text(headline(diff, listing) + (owners.length > 0 ? ` Owners downstream: ${ownersIn(owners, MOST_ROWS)}.` : '')),
    ...diff.notes.map((note) => `> ${text(note)}`),
  ];
  const blocks = [
    { text: intro.join('\n\n'), changes: 0 },
    ...section('Not checked', diff.unchecked.length > 0 ? [uncheckedBlock(diff.unchecked)] : []),
    ...section(
      'Breaking',
      breaking.map((change) => breakingBlock(change, listing)),
    ),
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

function uncheckedBlock(models: readonly Unchecked[]): Block {
  const lines = models
    .toSorted((a, b) => tierRank(a.tier) - tierRank(b.tier))
    .map((model) => {
      const { entity, path, tier } = model;
      return `${name(entity)}${tier ? ` (${tier})` : ''}${path ? ` in ${name(path)}` : ''}: ${text(doubtOf(model))}`;
    });
  const list = capped(lines, (more) => more).map((line) => `- ${line}`);
  return { text: `${list.join('\n')}\n\n${text(HOW_TO_CHECK)}`, changes: 0 };
}

function breakingBlock(change: Change, listing: Listing): Block {
  const rows = change.impacted.slice(0, MOST_ROWS).map((asset) => {
    const [, ...cells] = impactRow(asset);
    return [name(asset.entity) + (asset.generated ? ' (generated)' : ''), ...cells.map(text)];
  });
  const left = change.impactedCount - rows.length;
  const tier = change.tier ? ` (${change.tier})` : '';
  const remarks = [justificationOf(change), consequencesOf(change, listing)].filter(Boolean).join(' ');
  const parts = [
    `${name(titleOf(change))}${tier}: **${text(phraseOf(change))}**. ${text(remarks)}`.trim(),
    rows.length > 0
      ? markdownTable(['Downstream', 'Tier', 'Owners', 'Fields'], rows)
      : 'Nothing in the catalog is downstream.',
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
  return markdownTable(
    ['Measure', 'Before', 'After'],
    capped(cells, (more) => [more, '', '']),
  );
}

function capped<T>(items: readonly T[], last: (more: string) => T): readonly T[] {
  const left = items.length - MOST_ROWS;
  return left > 1 ? [...items.slice(0, MOST_ROWS), last(`and ${formatNumber(left)} more`)] : items;
}
