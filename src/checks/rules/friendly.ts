import type { FieldType } from '../../core/format/field.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { withField } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Entity, Field } from '../../core/resolve/entity.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import { covers, readableTypes } from '../../core/resolve/views/value-type.ts';
import type { Check } from './check.ts';
import { locateResolved } from './locate.ts';

const typeConflict: Rule = {
  id: 'friendly/type-conflict',
  summary: 'Fields with one friendly name have different types.',
  severity: 'error',
};
const doubleClaim: Rule = {
  id: 'friendly/raw-name-twice',
  summary: 'Two friendly fields list the same raw name.',
  severity: 'error',
};

export const friendlyCheck: Check = {
  rules: [typeConflict, doubleClaim],
  *run(catalog) {
    for (const [path, [first, second]] of catalog.directory.friendly.claims) {
      if (!first || !second) continue;
      const { document } = fileThatSets(second, 'rawNames');
      const problem = `The raw name ${quote(path)} is listed by both ${first.id} and ${second.id}.`;
      yield {
        rule: doubleClaim,
        location: document.locate(document.data, 'rawNames'),
        problem,
        fix: 'Keep one, and set "friendly" on the fields that mean the other.',
      };
    }
    for (const friendly of catalog.all('friendlyField')) yield* typeConflicts(friendly, catalog);
  },
};

function* typeConflicts(friendly: Entity<'friendlyField'>, catalog: Catalog): Generator<Finding> {
  const uses = (catalog.referrers(friendly, 'friendly') as Dataset[])
    .flatMap((dataset) =>
      catalog
        .fieldsLabelled(dataset, friendly)
        .map((field): [Dataset, Field, FieldType[]] => [dataset, field, readableTypes(field)]),
    )
    .filter(([, , types]) => types.length > 0);
  const [firstDataset, firstField, [firstType] = []] = uses.find(([, , types]) => types.length === 1) ?? uses[0] ?? [];
  const wanted = friendly.type ?? firstType;
  if (!wanted) return;
  const witness = friendly.type ? 'its definition' : withField(firstDataset?.id ?? '', firstField?.name);
  for (const [dataset, field, types] of uses) {
    if (types.some((type) => covers(wanted, type) || (!friendly.type && covers(type, wanted)))) continue;
    yield {
      rule: typeConflict,
      location: locateResolved(catalog, dataset, field.name),
      problem: `${friendly.name} is ${types.join(' or ')} in ${withField(dataset.id, field.name)}, and ${wanted} in ${witness}.`,
      fix: `Give this field another friendly name, or set its "type" to ${wanted}: other values then become NULL.`,
    };
  }
}
