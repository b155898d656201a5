import type { Tier } from '../../core/format/common.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import { docsText } from '../../lib/markdown/parse.ts';
import { plainText } from '../../lib/markdown/render.ts';
import type { Card, Passage } from '../../lib/search/index-format.ts';
import { cardWords, dottedEndings } from '../../lib/search/words.ts';
import { queriesOf } from '../../lib/sitemap/importance.ts';
import { labelOf } from '../data/labels.ts';

const TIER_FACTORS: Readonly<Record<Tier, number>> = { P0: 1.3, P1: 1.2, P2: 1.1, P3: 1 };
const FACTORS = { mostQueried: 1.5, latest: 1.1, superseded: 0.7, deprecated: 0.4 };

/** What is indexed of one entity. */
export interface Entry {
  readonly entity: Entity;
  readonly card: Card;
  /** The other names that it goes by. */
  readonly aliases: readonly string[];
  /** The factor by which its search scores are multiplied, from its popularity, tier, version and deprecation. */
  readonly boost: number;
  /** Its indexed words, separated by spaces. */
  readonly text: string;
}

/** An entry for every entity, highest boost first. An entry's position is the entity's number in the index. */
export function entriesOf(catalog: Catalog): Entry[] {
  const mostQueries = catalog.all('dataset').reduce((most, dataset) => Math.max(most, queriesOf(dataset)), 1);
  return catalog.entities
    .map((entity): Entry => {
      const card = cardOf(entity, catalog);
      const boost = boostOf(entity, mostQueries);
      return { entity, card, aliases: aliasesOf(entity, catalog), boost, text: cardWords(card).join(' ') };
    })
    .sort((a, b) => b.boost - a.boost || queriesOf(b.entity) - queriesOf(a.entity));
}

function boostOf(entity: Entity, mostQueries: number): number {
  const { tier, versioning } = isAsset(entity) ? entity : {};
  // Counts of queries span orders of magnitude, and the top one should not bury a better match.
  const popularity = Math.log1p(queriesOf(entity)) / Math.log1p(mostQueries);
  const boost =
    FACTORS.mostQueried ** popularity *
    (tier ? TIER_FACTORS[tier] : 1) *
    (versioning ? FACTORS[versioning.latest ? 'latest' : 'superseded'] : 1) *
    (entity.deprecation ? FACTORS.deprecated : 1);
  return Math.round(boost * 100) / 100;
}

function aliasesOf(entity: Entity, catalog: Catalog): string[] {
  const { qualifiedName = '', versioning } = isAsset(entity) ? entity : {};
  const stems = ['', entity.name, catalog.get('versionSet', versioning?.set)?.name];
  const versions = versionNamesOf(entity).flatMap((version) => stems.map((stem = '') => `${stem} ${version}`.trim()));
  const aliases = new Set([entity.id, ...dottedEndings(qualifiedName), ...versions]);
  return [...aliases].filter((alias) => alias !== '' && alias !== entity.name);
}

function versionNamesOf(entity: Entity): string[] {
  return isAsset(entity) && entity.versioning ? [entity.versioning.label, ...entity.versioning.aliases] : [];
}

function cardOf(entity: Entity, catalog: Catalog): Card {
  const { tier, versioning, qualifiedName } = isAsset(entity) ? entity : {};
  const docs = catalog.layersOf(entity).docs.at(-1);
  const owners = entity.owners.flatMap(({ kind, id }) => catalog.get(kind, id)?.name ?? []);
  const labelled = Object.entries({
    Name: [...new Set([entity.name, qualifiedName ?? entity.name])],
    Version: versionNamesOf(entity),
    Tags: catalog.getAll('tag', entity.tags).map(({ name }) => name),
    Terms: catalog.getAll('glossaryTerm', entity.terms).map(({ name }) => name),
    Owners: owners,
    Domain: [catalog.get('domain', entity.domain)?.name],
    Docs: [docs && plainText(docsText(docs), docs.mdx)],
    Kind: [labelOf(entity)],
    ...detailsOf(entity),
  }).map(([label, texts]): Passage => ({ label, text: texts.filter(Boolean).join(', ') }));

  return {
    kind: entity.kind,
    id: entity.id,
    name: entity.name,
    label: labelOf(entity),
    tier,
    owners: [...new Set(owners)],
    version: versioning && { label: versioning.label, latest: versioning.latest },
    deprecated: entity.deprecation !== undefined,
    passages: [
      { text: plainText(entity.description) },
      ...labelled.filter(({ text }) => text !== ''),
      ...(entity.kind === 'dataset' ? entity.fields.map((field) => fieldPassage(field, catalog)) : []),
    ],
  };
}

/** The text that only some kinds have. */
function detailsOf(entity: Entity): Record<string, (string | undefined)[]> {
  switch (entity.kind) {
    case 'person':
      return { Title: [entity.title] };
    case 'metric':
      return {
        Calculation: [plainText(entity.calculation ?? '')],
        Dimensions: entity.dimensions?.map(({ name }) => name) ?? [],
      };
    case 'form':
      return { Questions: entity.prompts?.map(({ title }) => title) ?? [] };
    case 'friendlyField':
      return { 'Raw names': entity.rawNames ?? [] };
    case 'structuredProperty':
      return {
        Values: (entity.allowedValues ?? []).map((allowed) =>
          typeof allowed === 'string' ? allowed : definition(allowed.value, allowed.description),
        ),
      };
    default:
      return {};
  }
}

function definition(value: string, meaning = ''): string {
  return meaning === '' ? value : `${value}: ${plainText(meaning)}`;
}

function fieldPassage({ name, description, values, friendly, tags, terms }: Field, catalog: Catalog): Passage {
  const labels = [...catalog.getAll('tag', tags), ...catalog.getAll('glossaryTerm', terms)].map((label) => label.name);
  const parts = [plainText(description), ...Object.entries(values).map((entry) => definition(...entry)), ...labels];
  return { field: name, friendly: friendly || undefined, text: parts.filter(Boolean).join(' · ') };
}
