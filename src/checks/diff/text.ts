import { count, printable } from '../../core/model/text.ts';
import type { Change } from './change.ts';
import type { Diff } from './diff.ts';
import { excuseOf, headline, impactRow, phraseOf, progressRows, titleOf } from './report.ts';

const MOST_IMPACTED = 20;

export function diffText(diff: Diff): string {
  const { breaking = [], other = [] } = Object.groupBy(diff.changes, (change) =>
    change.breaking ? 'breaking' : 'other',
  );
  const sections = {
    Breaking: breaking.flatMap(breakingLines),
    [breaking.length > 0 ? 'Other changes' : 'Changes']: other.map(lineOf),
    Coverage: progressRows(diff).map(([label, before, after]) => `${label}: ${before} -> ${after}`),
  };
  const blocks = Object.entries(sections)
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => [title, ...lines.map((line) => `  ${printable(line)}`)].join('\n'));
  return [...blocks, printable(headline(diff))].join('\n\n');
}

function lineOf(change: Change): string {
  return `${titleOf(change)}  ${phraseOf(change)}${change.inherited ? ' (follows from another change)' : ''}`;
}

function breakingLines(change: Change): string[] {
  const shown = change.impacted.slice(0, MOST_IMPACTED);
  const left = change.impactedCount - shown.length;
  const details = [
    excuseOf(change),
    ...shown
      .map(impactRow)
      .map(([name, tier, owners, fields]) => `reaches ${name}, ${tier}, owned by ${owners}: ${fields}`),
    left > 0 && `and ${count(left, 'other')}, which "--format json" lists`,
  ].filter(Boolean);
  return [`${lineOf(change)}${change.tier ? `  ${change.tier}` : ''}`, ...details.map((line) => `  ${line}`)];
}
