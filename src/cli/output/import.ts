import { count, formatNumber, printable } from '../../core/model/text.ts';
import type { ImportResult } from '../../sources/importer.ts';
import type { Removal } from '../../sources/removals.ts';
import { formatLocation, note, print, shortPath } from '../terminal.ts';

export function reportImport(result: ImportResult, root: string): void {
  const { summary, highlights = [], sideEffects = [], notes, removals, errors } = result;
  for (const line of notes) note(`note: ${line}`);
  const lines = [summary, ...highlights, outcomeOf(result, root), ...sideEffects, ...removalLines(removals, root)];
  print(lines.map(printable).join('\n'));
  if (errors.length > 0)
    note(`note: The catalog has ${count(errors.length, 'error')}. "fieldbook validate" shows them.`);
}

export function removalLines(removals: readonly Removal[], root: string): string[] {
  return removals.flatMap(({ name, isField, writings }) => {
    if (writings.length === 0) return isField ? [] : `Removed ${name}.`;
    const places = writings.map(({ location, what }) => `  ${formatLocation(root, location)}  ${what}`);
    return [`Removed ${name}. What people wrote about it is kept:`, ...places];
  });
}

function outcomeOf({ layer, wrote, isDryRun, added, changed = 0, removals }: ImportResult, root: string): string {
  const folder = shortPath(`${root}/${layer}`);
  if (isDryRun) return 'Nothing was written.';
  if (!wrote) return `${folder} is up to date.`;
  if (added === undefined) return `Wrote ${folder}.`;
  const removed = removals.filter(({ isField }) => !isField).length;
  return `Wrote ${folder}: ${formatNumber(added)} added, ${formatNumber(changed)} changed, ${formatNumber(removed)} removed.`;
}
