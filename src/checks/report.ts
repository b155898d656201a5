import { join } from 'node:path';
import { styleText } from 'node:util';
import type { Diagnostic } from '../core/model/finding.ts';
import { count, formatNumber, printable } from '../core/model/text.ts';
import { PACKAGE_VERSION } from '../core/store/package.ts';
import { posixRelative } from '../core/store/paths.ts';

export const REPORT_FORMATS = {
  text: textReport,
  json: jsonReport,
  github: githubReport,
  sarif: sarifReport,
} as const satisfies Record<string, (report: Report) => string>;

export type ReportFormat = keyof typeof REPORT_FORMATS;

/** What each output format of `validate` is given. */
interface Report {
  readonly diagnostics: readonly Diagnostic[];
  /** The absolute path of the catalog folder. */
  readonly root: string;
  /** The absolute path that file names are shown relative to. */
  readonly from: string;
  /** Whether to list every warning, where a format would otherwise summarise them. */
  readonly all: boolean;
  readonly color: boolean;
}

function pathOf({ location }: Diagnostic, { root, from }: Report): string {
  return posixRelative(from, join(root, location.file));
}

export function messageOf({ problem, fix }: Diagnostic): string {
  return `${problem} ${fix}`;
}

interface Summary {
  readonly shown: readonly Diagnostic[];
  /** The warnings left out, by rule id. */
  readonly hidden: ReadonlyMap<string, readonly Diagnostic[]>;
}

const WARNINGS_SHOWN_FOR_A_RULE = 3;

/** Every error, and the first few warnings of each rule, so that a thousand gaps cannot bury one error. */
function summarise({ diagnostics, all }: Report): Summary {
  const warnings = Map.groupBy(
    diagnostics.filter(({ severity }) => severity === 'warning'),
    ({ rule }) => rule.id,
  );
  const shown = diagnostics.filter(({ severity }) => severity === 'error');
  const hasErrors = shown.length > 0;
  const hidden = new Map<string, readonly Diagnostic[]>();
  for (const [id, group] of warnings) {
    const isFew = all || group.length <= WARNINGS_SHOWN_FOR_A_RULE;
    const showing = isFew ? group.length : hasErrors ? 0 : WARNINGS_SHOWN_FOR_A_RULE;
    for (const warning of group.slice(0, showing)) shown.push(warning);
    if (!isFew) hidden.set(id, group.slice(showing));
  }
  return { shown, hidden };
}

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

function jsonReport(report: Report): string {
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

/** Workflow commands that GitHub Actions turns into annotations. */
function githubReport(report: Report): string {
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

/** SARIF 2.1.0, for code-scanning tools. */
function sarifReport(report: Report): string {
  const rules = [...new Set(report.diagnostics.map(({ rule }) => rule))];
  const driver = {
    name: 'Fieldbook',
    version: PACKAGE_VERSION,
    rules: rules.map(({ id, summary, severity }) => ({
      id,
      shortDescription: { text: summary },
      defaultConfiguration: { level: severity },
    })),
  };
  const results = report.diagnostics.map((diagnostic) => ({
    ruleId: diagnostic.rule.id,
    ruleIndex: rules.indexOf(diagnostic.rule),
    level: diagnostic.severity,
    // In a SARIF message, "[text](address)" is a link unless its brackets are escaped.
    message: { text: messageOf(diagnostic).replace(/\[([^[\]]*)\](?=\()/g, '\\[$1\\]') },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: pathOf(diagnostic, report).split('/').map(encodeURIComponent).join('/') },
          region: { startLine: diagnostic.location.line, startColumn: diagnostic.location.column },
        },
      },
    ],
  }));
  const runs = [{ tool: { driver }, columnKind: 'utf16CodeUnits', results }];
  return JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs }, null, 2);
}
