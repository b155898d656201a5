import type { Rule } from '../../core/model/finding.ts';
import { quote } from '../../core/model/text.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { crawlFileOf, driftOf } from '../../core/resolve/drift.ts';
import { type DriftKind, describeBuilds } from '../../core/resolve/drift-fields.ts';
import type { Check } from './check.ts';

function driftRule(kind: DriftKind, summary: string, fix: string): { rule: Rule; fix: string } {
  return { rule: { id: `drift/${kind}`, summary, severity: 'warning' }, fix };
}

const KINDS: Record<DriftKind, { rule: Rule; fix: string }> = {
  'undeclared-event': driftRule(
    'undeclared-event',
    'An event is crawled and has no declaration.',
    'Declare it with "fieldbook events new", or stop sending it.',
  ),
  'undeclared-field': driftRule(
    'undeclared-field',
    'A field is sent but not declared.',
    'Add it to the declaration, or stop sending it.',
  ),
  'never-sent': driftRule(
    'never-sent',
    'A field is declared, and no crawl has found it.',
    'Send it, or remove it from the declaration.',
  ),
  'missing-required': driftRule(
    'missing-required',
    'A required field is missing from some records.',
    'Always send it, or declare it as optional.',
  ),
  'wrong-type': driftRule(
    'wrong-type',
    'A field is sent with a type, or a null, that its declaration does not allow.',
    'Mend the sender, or widen the declared type.',
  ),
  'outside-enum': driftRule(
    'outside-enum',
    'A field is sent with a value outside its enum.',
    'Mend the sender, or add to the enum.',
  ),
  'unchecked-enum': driftRule(
    'unchecked-enum',
    'A field has values that were not compared with its enum.',
    'Crawl again if the enum has changed. "fieldbook events check" tests every record.',
  ),
};

export const driftCheck: Check = {
  rules: Object.values(KINDS).map(({ rule }) => rule),
  *run(catalog) {
    for (const dataset of catalog.all('dataset')) {
      const file = declarationOf(catalog, dataset.id)?.file ?? crawlFileOf(catalog, dataset);
      if (!file) continue;
      for (const { kind, field, declared, detail, builds } of driftOf(catalog, dataset)) {
        const subject = field === undefined ? 'The event' : `The field ${quote(field)} of`;
        yield {
          ...KINDS[kind],
          location: file.document.locate(declared),
          problem: `${subject} ${quote(dataset.id)} ${detail}${builds ? `, in ${describeBuilds(builds)}` : ''}.`,
          tier: dataset.tier,
        };
      }
    }
  },
};
