import type { Finding, Rule } from '../core/model/finding.ts';

export const removedRule: Rule = {
  id: 'generated/removed',
  summary: 'A file depends on something that an import has removed.',
  severity: 'warning',
};

/**
 * An import must not fail because its source dropped something that people refer to. It lists such things, and the
 * errors that they cause fall under this rule until the people's files are mended.
 */
export function excuseRemoved(removed: ReadonlyMap<string, readonly string[]>): (finding: Finding) => Finding {
  const layerOf = new Map([...removed].flatMap(([layer, subjects]) => subjects.map((subject) => [subject, layer])));
  return (finding) => {
    const subject = finding.subjects?.find((candidate) => layerOf.has(candidate));
    if (subject === undefined) return finding;
    return {
      ...finding,
      rule: removedRule,
      problem: `${finding.problem} An import removed ${subject} from ${layerOf.get(subject)}.`,
      fix: 'Remove what was written about it, or point it at what took its place.',
    };
  };
}
