import { DEFAULT_KEYS, type DefaultsRule } from '../../core/format/defaults.ts';
import type { Rule } from '../../core/model/finding.ts';
import { OPT_IN_KINDS } from '../../core/model/kinds.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { isAsset } from '../../core/resolve/entity.ts';
import { compileFilter, criteriaOf, FILTER_FIELDS } from '../../core/resolve/forms/filters.ts';
import { filterInWords } from '../../core/resolve/forms/wording.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import type { Check } from './check.ts';
import { FilterChecker } from './filters.ts';

const unknownField: Rule = {
  id: 'defaults/unknown-filter-field',
  summary: 'A rule of `defaults` tests a field or a property that does not exist.',
  severity: 'error',
};
const badValue: Rule = {
  id: 'defaults/filter-value',
  summary: 'A value in the filter of a rule of `defaults` can match nothing, or is not used.',
  severity: 'warning',
};
const unused: Rule = {
  id: 'defaults/unused',
  summary: 'A rule of `defaults` matches no asset, or has no value to give.',
  severity: 'warning',
};

export const defaultsCheck: Check = {
  rules: [unknownField, badValue, unused],
  *run(catalog) {
    const { config } = catalog.stored;
    const checker = new FilterChecker(catalog, { unknownField, badValue });
    for (const [index, rule] of (config.data.defaults ?? []).entries()) {
      const faults = [...checker.findingsOf(rule.where, config)];
      yield* faults;
      const subject = `Rule ${index + 1} of "defaults"`;
      if (DEFAULT_KEYS.every((key) => rule[key] === undefined)) {
        const fix = `Add ${listOf(DEFAULT_KEYS.map(quote), 'or')}, or remove the rule.`;
        yield { rule: unused, location: config.locate(rule), problem: `${subject} gives no value.`, fix };
      } else if (catalog.unmatchedDefaults.includes(rule) && !faults.some((fault) => fault.rule === unknownField)) {
        const problem = `${subject} matches nothing. It is for ${listOf(filterInWords(rule.where)) || 'no asset'}.`;
        yield { rule: unused, location: config.locate(rule, 'where'), problem, fix: adviceOn(rule, catalog) };
      }
    }
  },
};

function adviceOn({ where }: DefaultsRule, catalog: Catalog): string {
  const { directory } = catalog;
  const assets = catalog.entities.filter(isAsset).filter((asset) => !isDerived(catalog.layersOf(asset)));
  if (assets.some(compileFilter(where, directory)))
    return "A rule's filter sees only an asset's own values, and none that a rule gives. Repeat the other rule's filter.";

  const kindless = criteriaOf(where).filter((group) => group.every(({ field }) => field !== 'kind'));
  const finding = OPT_IN_KINDS.filter((kind) => {
    const widened = kindless.map((group) => ({ all: [...group, { field: 'kind', values: [kind] }] }));
    return assets.some(compileFilter(widened, directory));
  });
  if (finding.length > 0)
    return `A filter that names no kind matches only datasets and ML models. Add "kind: [${finding.join(', ')}]".`;

  const globs = criteriaOf(where).flatMap((group) =>
    group.flatMap(({ field, values }) => (field === 'path' ? values : [])),
  );
  const finds = (path: string): boolean => assets.some(compileFilter({ path }, directory));
  const idle = globs.find((glob) => !finds(glob));
  const asFolder = idle?.replace(/(\/\*?)?$/, '/**');
  if (asFolder && finds(asFolder)) return `Did you mean ${quote(asFolder)}?`;
  // An imported asset is the better example, as its path is not one in the catalog.
  const sample = assets.find((asset) => 'origin' in asset && asset.origin?.path) ?? assets[0];
  const [path] = (idle !== undefined && sample && FILTER_FIELDS.get('path')?.read(sample, directory)) || [];
  return `Correct its "where", or remove it.${path ? ` The path of ${quote(sample?.id ?? '')}, for example, is ${quote(path)}.` : ''}`;
}
