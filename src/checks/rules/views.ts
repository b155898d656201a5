import type { DatasetSpec } from '../../core/format/assets.ts';
import type { FieldType } from '../../core/format/field.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { withField } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Entity, Field } from '../../core/resolve/entity.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import { timeColumnOf } from '../../core/resolve/views/aggregates.ts';
import { covers, readableTypes } from '../../core/resolve/views/value-type.ts';
import { isInsideMap } from '../../core/resolve/views/view.ts';
import type { Document } from '../../core/store/document.ts';
import { type Check, locateResolved } from './check.ts';

const invalidCalculation: Rule = {
  id: 'views/invalid-calculation',
  summary: 'A calculated field is not a valid expression over friendly names.',
  severity: 'error',
  fixed: true,
};
const noTime: Rule = {
  id: 'views/no-time-field',
  summary: 'A dataset asks for aggregates and exposes no time.',
  severity: 'error',
  fixed: true,
};
const insideMap: Rule = {
  id: 'views/inside-map',
  summary: 'A field inside a map has a friendly name, and cannot be a column.',
  severity: 'warning',
};
const notReady: Rule = { id: 'views/not-ready', summary: 'An exposed field has no description.', severity: 'warning' };
const withheld: Rule = {
  id: 'views/withheld',
  summary: 'A friendly or calculated field is left out because it is personal.',
  severity: 'warning',
};

export const viewCheck: Check = {
  rules: [invalidCalculation, noTime, insideMap, notReady, withheld],
  *run(catalog) {
    for (const dataset of catalog.all('dataset')) yield* viewFindings(dataset, catalog);
  },
};

function* viewFindings(dataset: Dataset, catalog: Catalog): Generator<Finding> {
  const view = catalog.views.get(dataset.id);
  const { tier } = dataset;
  const documentOf = (key: string): Document<DatasetSpec> => fileThatSets(catalog.layersOf(dataset), key).document;

  if (dataset.aggregates && !timeColumnOf(dataset, view)) {
    const { time } = dataset.aggregates;
    const document = documentOf('aggregates');
    yield {
      rule: noTime,
      location: document.locate(document.data, 'aggregates', 'key'),
      problem: `The aggregates of ${quote(dataset.id)} need a time, and it exposes ${time === undefined ? 'none' : `none called ${quote(time)}`}.`,
      fix:
        didYouMean(time ?? '', view?.columns.map(({ name }) => name).filter((name) => name !== time) ?? []) ??
        'Give a timestamp field a "friendly" name. If it is sent as a number, also give it "epoch".',
    };
  }
  if (!dataset.raw && !view) return;
  for (const { name } of dataset.fields.filter((field) => field.friendly && isInsideMap(field.name))) {
    yield {
      rule: insideMap,
      location: locateResolved(catalog, dataset, name),
      problem: `${quote(name)} is inside a map, so it is not exposed.`,
      fix: 'Give the map itself the friendly name.',
    };
  }
  for (const { calculated, error } of view?.faults ?? []) {
    const location = documentOf('calculated').locate(calculated, 'sql');
    yield {
      rule: invalidCalculation,
      location,
      problem: `${quote(calculated.name)} cannot be calculated. ${error.message}`,
      fix: error.fix,
    };
  }
  for (const { name, personal } of dataset.raw ? (view?.withheld ?? []) : []) {
    yield {
      rule: withheld,
      tier,
      location: locateResolved(catalog, dataset, personal[0] ?? ''),
      problem: `${name} is not exposed, as it would show the personal data in ${listOf(personal, 'and', 3)}.`,
      fix: `To expose it all the same, set "exposePersonal: true" on it. To leave it out quietly, remove it, or set friendly: "".`,
    };
  }
  if (view?.undescribed.length) {
    const problem = `${quote(dataset.id)} is not ready: ${listOf(view.undescribed, 'and', 6)} ${view.undescribed.length > 1 ? 'have' : 'has'} no description.`;
    yield {
      rule: notReady,
      tier,
      location: documentOf('fields').locate(),
      problem,
      fix: 'Describe the field, or its name in friendly-fields/.',
    };
  }
}

const typeConflict: Rule = {
  id: 'friendly/type-conflict',
  summary: 'Fields with one friendly name have different types.',
  severity: 'error',
};
const rawNameTwice: Rule = {
  id: 'friendly/raw-name-twice',
  summary: 'Two friendly fields list the same raw name.',
  severity: 'error',
};

export const friendlyCheck: Check = {
  rules: [typeConflict, rawNameTwice],
  *run(catalog) {
    for (const [path, [first, second]] of catalog.directory.friendly.claims) {
      if (!first || !second) continue;
      const { document } = fileThatSets(second, 'rawNames');
      const problem = `The raw name ${quote(path)} is listed by both ${first.id} and ${second.id}.`;
      yield {
        rule: rawNameTwice,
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
  const typeSource = friendly.type ? 'its definition' : withField(firstDataset?.id ?? '', firstField?.name);
  for (const [dataset, field, types] of uses) {
    if (types.some((type) => covers(wanted, type) || (!friendly.type && covers(type, wanted)))) continue;
    yield {
      rule: typeConflict,
      location: locateResolved(catalog, dataset, field.name),
      problem: `${friendly.name} is ${types.join(' or ')} in ${withField(dataset.id, field.name)}, and ${wanted} in ${typeSource}.`,
      fix: `Give this field another friendly name, or set its "type" to ${wanted}: other values then become NULL.`,
    };
  }
}
