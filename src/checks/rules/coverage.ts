import type { Finding, Rule } from '../../core/model/finding.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { idsOf, keyOf } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { type Asset, type Dataset, isAsset } from '../../core/resolve/entity.ts';
import { fileThatSets, isDerived } from '../../core/resolve/layers.ts';
import { type Check, isImportedUnasked, whereToWrite } from './check.ts';

const CRITICAL = { P0: 'error', P1: 'error' } as const;

const missingOwner: Rule = {
  id: 'docs/missing-owner',
  summary: 'An asset has no owner.',
  severity: 'warning',
  severityByTier: CRITICAL,
};
const missingDescription: Rule = {
  id: 'docs/missing-description',
  summary: 'An asset has no description.',
  severity: 'warning',
  severityByTier: CRITICAL,
};
const missingFieldDescription: Rule = {
  id: 'docs/missing-field-description',
  summary: 'Some fields of a dataset have no description.',
  severity: 'warning',
};
const missingPlatform: Rule = {
  id: 'docs/missing-platform',
  summary: 'A dataset has no platform, as when its file was meant to add to a generated one.',
  severity: 'warning',
};

// dbt gives a metric no owner, so a catalog that made the rules above errors would fail on its first import of them.
const incompleteImport: Rule = {
  id: 'docs/incomplete-import',
  summary: 'A dashboard, metric or job that has only generated files has no owner or no description.',
  severity: 'warning',
};

export const coverageCheck: Check = {
  rules: [missingOwner, missingDescription, missingFieldDescription, missingPlatform, incompleteImport],
  *run(catalog) {
    for (const asset of catalog.entities.filter(isAsset)) {
      if (isDerived(catalog.layersOf(asset)) || catalog.layersOf(asset).files.some((file) => file.unreadable)) continue;
      const { document } = fileThatSets(catalog.layersOf(asset));
      for (const gap of gapsOf(asset, catalog)) {
        const rule = isImportedUnasked(asset, catalog) ? incompleteImport : gap.rule;
        yield { ...gap, rule, location: document.locate(), tier: asset.tier, subjects: [keyOf(asset)] };
      }
    }
  },
};

type Gap = Pick<Finding, 'rule' | 'problem' | 'fix'>;

function* gapsOf(asset: Asset, catalog: Catalog): Generator<Gap> {
  const layers = catalog.layersOf(asset);
  const subject = `The ${asset.tier ? `${asset.tier} ` : ''}${KIND_INFO[asset.kind].singular} ${quote(asset.id)}`;
  const where = whereToWrite(asset, catalog);

  // An owner that is named but unknown has its own error.
  if (!layers.spec.owners?.length) {
    yield {
      rule: missingOwner,
      problem: `${subject} has no owner.`,
      fix: `Add "owners" with a team or person${where}.`,
    };
  }
  if (asset.description.trim() === '') {
    yield { rule: missingDescription, problem: `${subject} has no description.`, fix: `Add "description"${where}.` };
  }
  if (asset.kind !== 'dataset') return;

  const undescribed = asset.fields.filter((field) => field.description.trim() === '').map((field) => field.name);
  if (undescribed.length > 0) {
    yield {
      rule: missingFieldDescription,
      problem: `${subject} has ${count(undescribed.length, 'field')} with no description: ${listOf(undescribed, 'and', 4)}.`,
      fix: `Describe ${undescribed.length > 1 ? 'them' : 'it'} under "fields"${where}.`,
    };
  }
  // A declared event or schema describes what is sent and not where it is stored, so it needs no platform.
  if (asset.platform === undefined && !declarationOf(catalog, asset.id)) {
    yield {
      rule: missingPlatform,
      problem: `${subject} has no platform, and no generated file gives it one.`,
      fix: platformAdvice(asset, catalog),
    };
  }
}

function platformAdvice(dataset: Dataset, catalog: Catalog): string {
  const generated = catalog.all('dataset').filter((other) => other.origin !== undefined);
  const sameNamed = generated.find(({ name }) => name === dataset.id);
  if (sameNamed) return `Did you mean ${quote(sameNamed.id)}?`;
  return didYouMean(dataset.id, idsOf(generated)) ?? 'Add "platform", or delete the file if its dataset was dropped.';
}
