import type { CatalogConfig } from '../core/format/config.ts';
import type { Finding, Rule, Severity } from '../core/model/finding.ts';
import { didYouMean } from '../core/model/suggest.ts';
import { quote } from '../core/model/text.ts';
import type { Document } from '../core/store/document.ts';

const badSetting: Rule = {
  id: 'config/invalid-rule',
  summary: 'catalog.yaml names a rule that does not exist, or lowers one that cannot be lowered.',
  severity: 'error',
  fixed: true,
};

export const settingsRules: readonly Rule[] = [badSetting];

/** The severity that catalog.yaml or the rule's default gives a finding; undefined when it is switched off. */
export function severityOf({ rule, tier }: Finding, config: CatalogConfig): Severity | undefined {
  const setting = rule.fixed ? undefined : config.rules?.[rule.id];
  const level = typeof setting === 'object' ? setting[tier ?? 'untiered'] : setting;
  if (level === undefined) return (tier && rule.severityByTier?.[tier]) ?? rule.severity;
  if (level === 'off') return undefined;
  return level === 'error' ? 'error' : 'warning';
}

export function* settingsFindings(config: Document<CatalogConfig>, rules: readonly Rule[]): Generator<Finding> {
  const settings = config.data.rules ?? {};
  const ids = rules.map((rule) => rule.id);
  for (const [id, level] of Object.entries(settings)) {
    const rule = rules.find((candidate) => candidate.id === id);
    const at = { rule: badSetting, location: config.locate(settings, id, 'key') };
    if (!rule) {
      const fix = didYouMean(id, ids) ?? 'Use an id as "fieldbook validate" prints it, such as docs/missing-owner.';
      yield { ...at, problem: `No rule is called ${quote(id)}.`, fix };
    } else if (rule.fixed && level !== 'error') {
      const problem = `${id} is always an error, as the catalog cannot be read whole while it is broken.`;
      yield { ...at, problem, fix: 'Remove this line.' };
    }
  }
}
