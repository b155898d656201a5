import { count, listOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { driftOf } from '../../core/resolve/drift.ts';
import type { Asset, Dataset } from '../../core/resolve/entity.ts';
import { formStatusesOf, isOpen } from '../../core/resolve/forms/status.ts';

/** Of `whole` things that are asked for, `done` are there. */
export interface Score {
  readonly done: number;
  readonly whole: number;
}

/** One way in which an asset can be in good order. */
export interface Measure {
  /** The part of its routes. */
  readonly name: string;
  readonly title: string;
  /** What follows "3 of 4". */
  readonly counted: string;
  /** The title of the list of what falls short. */
  readonly shortfall: string;
  /** What to say when it applies to nothing. */
  readonly whenUnused: string;
  /** The part of an asset's page that shows the gap. */
  readonly anchor?: string;
  score(asset: Asset, catalog: Catalog): Score;
  advice(asset: Asset, catalog: Catalog): string;
}

const NAMED_IN_ADVICE = 5;

function oneIf(isDone: boolean): Score {
  return { done: Number(isDone), whole: 1 };
}

function undescribedIn(asset: Asset): string[] {
  const fields = asset.kind === 'dataset' ? asset.fields : [];
  return fields.filter(({ description }) => description.trim() === '').map(({ name }) => name);
}

/** Whether a crawl has been held against a declaration, so that no drift is good news. */
export function isCheckedForDrift(asset: Asset, catalog: Catalog): asset is Dataset {
  if (asset.kind !== 'dataset' || !catalog.stored.profiles.has(asset.id)) return false;
  return declarationOf(catalog, asset.id) !== undefined || driftOf(catalog, asset).length > 0;
}

export function describedFieldsOf(asset: Asset): Score {
  const whole = asset.kind === 'dataset' ? asset.fields.length : 0;
  return { done: whole - undescribedIn(asset).length, whole };
}

export const MEASURES: readonly Measure[] = [
  {
    name: 'descriptions',
    title: 'Described',
    counted: 'assets have a description',
    shortfall: 'Assets with no description',
    whenUnused: 'There are no datasets or models yet.',
    score: ({ description }) => oneIf(description.trim() !== ''),
    advice: () => 'Add a description.',
  },
  {
    name: 'fields',
    title: 'Fields described',
    counted: 'fields have a description',
    shortfall: 'Datasets with undescribed fields',
    whenUnused: 'No dataset lists its fields yet.',
    anchor: 'fields',
    score: describedFieldsOf,
    advice: (asset) => `Describe ${listOf(undescribedIn(asset), 'and', NAMED_IN_ADVICE)}.`,
  },
  {
    name: 'owners',
    title: 'Owned',
    counted: 'assets have an owner',
    shortfall: 'Assets with no owner',
    whenUnused: 'There are no datasets or models yet.',
    score: ({ owners }) => oneIf(owners.length > 0),
    advice: () => 'Name a team or a person as its owner.',
  },
  {
    name: 'forms',
    title: 'Forms done',
    counted: 'assigned forms are done',
    shortfall: 'Assets with open forms',
    whenUnused: 'No form is assigned to anything.',
    anchor: 'forms',
    score(asset, catalog) {
      const statuses = formStatusesOf(catalog, asset);
      return { done: statuses.length - statuses.filter(isOpen).length, whole: statuses.length };
    },
    advice: (asset, catalog) =>
      formStatusesOf(catalog, asset)
        .filter(isOpen)
        .map(({ form, complete }) => `${complete ? 'Verify' : 'Fill in'} “${form.name}”.`)
        .join(' '),
  },
  {
    name: 'drift',
    title: 'Free of drift',
    counted: 'crawled datasets are as declared',
    shortfall: 'Datasets that drift',
    whenUnused: 'No dataset is both declared and crawled.',
    anchor: 'drift',
    score: (asset, catalog) =>
      isCheckedForDrift(asset, catalog) ? oneIf(driftOf(catalog, asset).length === 0) : { done: 0, whole: 0 },
    advice: (asset, catalog) =>
      `Settle ${count(driftOf(catalog, asset as Dataset).length, 'difference')} between what is declared and what arrives.`,
  },
];
