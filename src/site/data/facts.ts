import type { Origin } from '../../core/format/assets.ts';
import { isBuiltInOwnerType, type OwnerType } from '../../core/format/common.ts';
import type { AssetKind } from '../../core/model/kinds.ts';
import { capitalize, formatNumber, listOf } from '../../core/model/text.ts';
import { rulesAppliedTo } from '../../core/resolve/defaults.ts';
import { type Access, type Entity, isAsset } from '../../core/resolve/entity.ts';
import { filterInWords } from '../../core/resolve/forms/wording.ts';
import { facetRoute } from '../../core/routes.ts';
import type { SiteContext } from './context.ts';
import { rangeLabel } from './field-figures.ts';
import type { GovernancePages } from './governance.ts';
import { type Fact, type FactValue, fact } from './linked.ts';

type Site = SiteContext & { readonly governance: GovernancePages };

const OWNER_ROLES: Record<OwnerType, string> = {
  technical: 'technical owner',
  business: 'business owner',
  steward: 'data steward',
  expert: 'expert',
};

const MOST_ROLES = 20;

/** The panel beside an entity's description. */
export function factsOf(entity: Entity, site: Site): Fact[] {
  const link = (target: Entity | undefined, note?: string): FactValue[] =>
    target ? [{ text: target.name, href: site.href(target), note }] : [];
  const roleOf = (type: string): string =>
    isBuiltInOwnerType(type)
      ? OWNER_ROLES[type]
      : (site.catalog.config.ownerTypes?.find(({ id }) => id === type)?.name ?? type);
  const owners = entity.owners.flatMap(({ kind, id, type }) => link(site.catalog.get(kind, id), roleOf(type)));
  return [
    { name: 'Owners', values: owners.length === 0 && isAsset(entity) ? [{ text: '', note: 'No owner yet' }] : owners },
    {
      name: 'Owners inherited from',
      values: link(site.locate('ownersFrom' in entity ? entity.ownersFrom : undefined)?.entity),
    },
    { name: 'Domain', values: link(site.catalog.get('domain', entity.domain)) },
    { name: 'Set by defaults', values: defaultsValues(entity, site) },
    ...factsOfKind(entity, site),
    fact('Holds', site.governance.trees.contentsOf(entity)),
    { name: 'Access', values: 'access' in entity ? accessValues(entity.access ?? [], site) : [] },
    { name: 'Links', values: entity.links.map(({ label, url }) => ({ text: label, href: url })) },
    ...site.governance.properties(entity).filter(({ isProse }) => !isProse),
    ...Object.entries(entity.customProperties).map(([name, text]) => fact(name, text)),
    fact('URN', entity.urn, { code: true }),
  ].filter(({ values }) => values.length > 0);
}

function factsOfKind(entity: Entity, site: Site): Fact[] {
  switch (entity.kind) {
    case 'team':
    case 'person':
      return [
        fact('Title', entity.kind === 'person' ? entity.title : undefined),
        fact('E-mail', entity.email, { href: `mailto:${encodeURIComponent(entity.email ?? '').replace('%40', '@')}` }),
        fact('Slack', entity.slack),
        fact('GitHub', entity.github),
      ];
    case 'container':
      return platformFacts(entity, undefined);
    case 'dataset':
      return [
        fact('Full name', entity.qualifiedName, { code: true }),
        fact('Raw records', entity.raw && `${entity.raw.table}.${entity.raw.column}`, { code: true }),
        ...platformFacts(entity, site),
        fact('Records', entity.records === undefined ? undefined : formatNumber(entity.records), {
          note: 'in the latest crawl',
        }),
        fact('Builds', entity.builds && rangeLabel(entity.builds), {
          note: entity.buildField && `from ${entity.buildField}`,
        }),
        originFact(entity.origin),
      ];
    case 'friendlyField':
      return [
        fact('Type', entity.type),
        fact('Role', entity.role),
        { name: 'Raw names', values: (entity.rawNames ?? []).map((text) => ({ text, code: true })) },
      ];
    default:
      if (!isAsset(entity)) return site.governance.facts(entity);
      return [
        fact('Full name', entity.qualifiedName, { code: true }),
        ...platformFacts(entity, site),
        ...('origin' in entity ? [originFact(entity.origin)] : []),
      ];
  }
}

function originFact(origin: Origin | undefined): Fact {
  return fact('Defined in', origin?.path, { code: true, note: origin?.tool });
}

/** For each rule of `defaults` that gave the entity a value: what it gave, and which rule it is. */
function defaultsValues(entity: Entity, site: Site): FactValue[] {
  return rulesAppliedTo(entity, site.catalog.config).map(({ keys, rule, file, where }) => ({
    text: capitalize(listOf(keys)),
    note: `from rule ${rule} in ${file}, for ${listOf(filterInWords(where))}`,
  }));
}

/** The access roles, each linked to the page where it can be requested. */
function accessValues(roles: readonly Access[], site: Site): FactValue[] {
  const values = roles.slice(0, MOST_ROLES).map(({ role, requestUrl, description, from }) => {
    const container = site.locate(from)?.entity;
    const note = [description, container && `(from ${container.name})`];
    return { text: role, href: requestUrl, note: note.filter(Boolean).join(' ') };
  });
  return roles.length > MOST_ROLES
    ? [...values, { text: `and ${formatNumber(roles.length - MOST_ROLES)} more` }]
    : values;
}

/** With `site`, the platform links to the list of its assets. */
function platformFacts(entity: Entity<AssetKind | 'container'>, site: Site | undefined): Fact[] {
  const { platform = '', platformInstance, environment } = entity;
  // A dashboard's page has a button for this.
  const externalUrl = entity.kind === 'dashboard' ? undefined : entity.externalUrl;
  const note = [platformInstance, environment].filter(Boolean).join(', ');
  return [
    fact('Platform', platform, { href: site?.url(facetRoute('platform', platform.toLowerCase())), note }),
    fact('Console', externalUrl && `Open in ${platform || 'the platform'}`, { href: externalUrl }),
  ];
}
