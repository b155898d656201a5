import { styleText } from 'node:util';
import type { Diagnostic } from '../core/model/finding.ts';
import { count, formatNumber, printable } from '../core/model/text.ts';
import { messageOf, pathOf, type Report, summarise } from './report-report.ts';

export function textReport(report: Report): string {
  const paint = (style: Parameters<typeof styleText>[0], text: string): string =>
    report.color ? styleText(style, text, { validateStream: false }) : text;
  const { shown, hidden } = summarise(report);

  const blocks = shown.map((diagnostic) => {
    const { severity, rule, location } = diagnostic;
    const place = `${printable(pathOf(diagnostic, report))}:${location.line}:${location.column}`;
    const heading = [
      paint('bold', place),
      paint(severity === 'error' ? 'red' : 'yellow', severity),
      paint('dim', rule.id),
    ];
    return `${heading.join('  ')}\n  ${printable(messageOf(diagnostic))}`;
  });
  if (hidden.size > 0) {
    const rows = [...hidden].map(
      ([id, group]) =>
        `${formatNumber(group.length).padStart(7)}  ${id}  ${paint('dim', group[0]?.rule.summary ?? '')}`,
    );
    blocks.push(['Warnings not shown ("fieldbook validate --all" lists them):', ...rows].join('\n'));
  }
  return [...blocks, totals(report.diagnostics)].join('\n\n');
}

export function totals(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  if (diagnostics.length === 0) return 'No problems.';
  return `${count(errors, 'error')}, ${count(diagnostics.length - errors, 'warning')}.`;
}
