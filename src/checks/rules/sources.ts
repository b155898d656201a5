import type { Rule } from '../../core/model/finding.ts';
import { settingProblems } from '../../sources/crawl/plan.ts';
import type { Check } from './check.ts';

const invalidSource: Rule = {
  id: 'config/invalid-source',
  summary: 'A source in catalog.yaml has a setting that cannot work.',
  severity: 'error',
};

export const sourceCheck: Check = {
  rules: [invalidSource],
  *run({ stored: { config } }) {
    for (const source of config.data.sources ?? []) {
      for (const { key, problem, fix } of settingProblems(source))
        yield { rule: invalidSource, location: config.locate(source, key), problem, fix };
    }
  },
};
