import type { Asset } from '../../core/resolve/entity.ts';
import type { VersionSet } from '../../core/resolve/versions.ts';
import { GENERATED_SCHEME, stampOf } from '../../lib/datahub/spellings.ts';
import { customOf } from './common.ts';
import type { Aspects, ExportContext } from './context.ts';

// A version's rank is padded to this many digits, as DataHub's own connectors do.
const RANK_DIGITS = 10;

export function versionSetAspects(set: VersionSet, context: ExportContext): Aspects {
  const { id, name, description, scheme, versions } = set;
  const latest = context.urn(set.latest, set.memberKind);
  if (!latest) context.omissions.add('version sets without members', id);
  // An import can restore the "version" scheme only if the labels give the order. Explicit sort ids become ranks.
  const isByLabel = scheme === 'version' && versions.every(({ label, sortId }) => label === sortId);
  const extras = {
    name: name === id ? undefined : name,
    description: description || undefined,
    scheme: isByLabel ? scheme : undefined,
  };
  return {
    versionSetProperties: latest && {
      latest,
      versioningScheme: schemeOf(set),
      customProperties: customOf(set, extras),
    },
  };
}

export function versionAspect({ id, versioning }: Asset, { catalog }: ExportContext): Aspects {
  const set = catalog.get('versionSet', versioning?.set);
  const index = set?.versions.findIndex(({ member }) => member === id) ?? -1;
  const version = set?.versions[index];
  return {
    versionProperties: set &&
      version && {
        versionSet: set.urn,
        version: { versionTag: version.label },
        aliases: version.aliases.map((versionTag) => ({ versionTag })),
        comment: version.comment,
        // DataHub can only compare text, which would put 1.10 before 1.9.
        sortId: set.scheme === 'version' ? String(index + 1).padStart(RANK_DIGITS, '0') : version.sortId,
        versioningScheme: schemeOf(set),
        sourceCreatedTimestamp: version.created && stampOf(version.created),
        metadataCreatedTimestamp: version.linked && stampOf(version.linked),
      },
  };
}

function schemeOf({ scheme }: VersionSet): string {
  return scheme === 'generated' ? GENERATED_SCHEME : 'LEXICOGRAPHIC_STRING';
}
