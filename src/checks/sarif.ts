import { PACKAGE_VERSION } from '../core/store/package.ts';
import { messageOf, pathOf, type Report } from './report-report.ts';

/** SARIF 2.1.0, for code-scanning tools. */
export function sarifReport(report: Report): string {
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
