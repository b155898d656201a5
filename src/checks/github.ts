import { count } from '../core/model/text.ts';
import { messageOf, pathOf, type Report, summarise } from './report-report.ts';
import { totals } from './text.ts';

/** Workflow commands that GitHub Actions turns into annotations. */
export function githubReport(report: Report): string {
  const { shown, hidden } = summarise(report);
  const annotations = shown.map((diagnostic) => {
    const { severity, rule, location } = diagnostic;
    const file = escapeProperty(pathOf(diagnostic, report));
    const properties = `file=${file},line=${location.line},col=${location.column},title=${rule.id}`;
    return `::${severity} ${properties}::${escapeData(messageOf(diagnostic))}`;
  });
  const summaries = [...hidden].map(
    ([id, group]) =>
      `::warning title=${id}::${count(group.length, 'warning')} not shown: run "fieldbook validate --all".`,
  );
  return [...annotations, ...summaries, totals(report.diagnostics)].join('\n');
}

// The same escapes as in GitHub's own toolkit.
function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent);
}
