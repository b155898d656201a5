import type { Rule } from '../../core/model/finding.ts';
import { readLogo } from '../../core/store/logo.ts';
import { settingProblems } from '../../lib/records/settings.ts';
import type { Check } from './check.ts';

const invalidLogo: Rule = {
  id: 'config/invalid-logo',
  summary: 'The logo in catalog.yaml is not a small image inside the catalog.',
  severity: 'error',
};

export const brandingCheck: Check = {
  rules: [invalidLogo],
  *run({ stored: { config, root } }) {
    const logo = config.data.logo === undefined ? undefined : readLogo(root, config.data.logo);
    if (logo && 'problem' in logo) yield { rule: invalidLogo, location: config.locate(config.data, 'logo'), ...logo };
  },
};

export const invalidSource: Rule = {
  id: 'config/invalid-source',
  summary: 'A source or an import in catalog.yaml has a setting that cannot work.',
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
