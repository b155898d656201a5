import { messageOf, pathOf, type Report } from './report-report.ts';

export function jsonReport(report: Report): string {
  const diagnostics = report.diagnostics.map((diagnostic) => ({
    rule: diagnostic.rule.id,
    severity: diagnostic.severity,
    file: pathOf(diagnostic, report),
    line: diagnostic.location.line,
    column: diagnostic.location.column,
    message: messageOf(diagnostic),
    fix: diagnostic.fix,
  }));
  return JSON.stringify({ diagnostics }, null, 2);
}
