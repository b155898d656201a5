import type { VersionScheme, VersionSetSpec } from '../../../core/format/version-set.ts';
import { compareText } from '../../../core/model/text.ts';
import { GENERATED_SCHEME } from '../../../lib/datahub/spellings.ts';
import { dayOf } from '../../../lib/datahub/time.ts';
import { nameIn } from '../../../lib/datahub/urns.ts';
import { compact, describedOf, extrasOf } from './common.ts';
import type { Pointer, Scope } from './scope.ts';
import type { Subject } from './subjects.ts';

const setOf: Pointer = ({ versionProperties }) => versionProperties && [versionProperties.versionSet];

export function versionSetOf(subject: Subject, scope: Scope): VersionSetSpec {
  const members = scope
    .pointingAt(subject.urn, setOf)
    .map(([urn, { versionProperties }]) => ({ urn, ...versionProperties }))
    .sort((a, b) => compareText(a.sortId ?? '', b.sortId ?? ''));
  const stated = subject.aspects.versionSetProperties?.versioningScheme ?? members[0]?.versioningScheme;
  const scheme = (extrasOf(subject).scheme ?? (stated === GENERATED_SCHEME ? 'generated' : 'string')) as VersionScheme;
  const described = describedOf(subject, scope);
  return {
    ...described,
    // A set has no name in DataHub, and its id there is often a GUID.
    name: described.name === nameIn(subject.urn) ? undefined : described.name,
    memberKind: subject.urn.endsWith(',mlModel)') ? 'mlModel' : 'dataset',
    scheme,
    versions: members.flatMap(({ urn, version, sortId, aliases, comment, ...stamps }) => {
      const member = scope.reference(subject, urn, 'dataset', 'mlModel');
      const label = version?.versionTag;
      if (member === undefined) return [];
      return compact({
        member,
        label,
        sortId: scheme === 'version' || (scheme === 'string' && sortId === label) ? undefined : sortId,
        aliases: aliases?.flatMap(({ versionTag }) => versionTag ?? []),
        comment,
        created: dayOf(stamps.sourceCreatedTimestamp?.time),
        linked: dayOf(stamps.metadataCreatedTimestamp?.time),
      });
    }),
  };
}
