import { count, formatNumber, printable } from '../../core/model/text.ts';
import type { ImportResult } from '../../sources/run-import.ts';
import { formatLocation, note, print, shortPath } from '../terminal.ts';

export function reportImport(
  { summary, notes, layer, wrote, added, changed, removals, errors }: ImportResult,
  root: string,
  further: readonly string[] = [],
): void {
  for (const line of notes) note(`note: ${line}`);
  const folder = shortPath(`${root}/${layer}`);
  const removed = removals.filter(({ isField }) => !isField).length;
  const figures = `${formatNumber(added)} added, ${formatNumber(changed)} changed, ${formatNumber(removed)} removed`;
  const lines = [summary, wrote ? `Wrote ${folder}: ${figures}.` : `${folder} is up to date.`, ...further];
  for (const { name, isField, writings } of removals) {
    if (writings.length > 0) lines.push(`Removed ${name}. What people wrote about it is kept:`);
    else if (!isField) lines.push(`Removed ${name}.`);
    for (const { location, what } of writings) lines.push(`  ${formatLocation(root, location)}  ${what}`);
  }
  print(lines.map(printable).join('\n'));
  if (errors.length > 0)
    note(`note: The catalog has ${count(errors.length, 'error')}. "fieldbook validate" shows them.`);
}
