import type { Reachable } from '../../../core/format/groupings.ts';
import type { Specs } from '../../../core/format/specs.ts';
import type { DatahubKind, Kind } from '../../../core/model/kinds.ts';
import { containerOf, datasetOf, modelOf } from './assets.ts';
import { compact, describedOf, extrasOf, labelsOf, ownedOf } from './common.ts';
import { Fields } from './fields.ts';
import { formOf } from './forms.ts';
import type { Pointer, Scope } from './scope.ts';
import { parentOf, type Subject } from './subjects.ts';
import { nodeOf, propertyOf, termOf, versionSetOf } from './vocabulary.ts';

type SpecMaker<K extends Kind> = (subject: Subject, scope: Scope, fields: Fields) => Specs[K];

const groupsOf: Pointer = ({ groupMembership, nativeGroupMembership }) => [
  ...(groupMembership?.groups ?? []),
  ...(nativeGroupMembership?.nativeGroups ?? []),
];

const MAKERS: { readonly [K in DatahubKind]: SpecMaker<K> } = {
  dataset: datasetOf,
  mlModel: modelOf,
  container: containerOf,
  glossaryNode: nodeOf,
  glossaryTerm: termOf,
  structuredProperty: propertyOf,
  form: formOf,
  versionSet: versionSetOf,
  domain: (subject, scope) => ({
    ...ownedOf(subject, scope),
    parent: scope.reference(subject, parentOf(subject.aspects), 'domain'),
    ...labelsOf(subject, scope),
  }),
  tag: (subject, scope) => ({ ...ownedOf(subject, scope), color: subject.aspects.tagProperties?.colorHex }),
  person(subject, scope) {
    const { corpUserInfo, corpUserEditableInfo } = subject.aspects;
    return { ...reachableOf(subject, scope), title: corpUserEditableInfo?.title || corpUserInfo?.title };
  },
  team(subject, scope) {
    const joined = scope.pointingAt(subject.urn, groupsOf).map(([urn]) => urn);
    const members = scope.references(subject, [...(subject.aspects.corpGroupInfo?.members ?? []), ...joined], 'person');
    return { ...reachableOf(subject, scope), members };
  },
};

/** What the file of each subject is to say. */
export function specMaker(scope: Scope): (subject: Subject) => object {
  const fields = new Fields(scope);
  return (subject) => compact(MAKERS[subject.kind](subject, scope, fields));
}

function reachableOf(subject: Subject, scope: Scope): Reachable {
  const { corpUserInfo, corpUserEditableInfo, corpGroupInfo, corpGroupEditableInfo } = subject.aspects;
  const [info, edited] = [corpUserInfo ?? corpGroupInfo, corpUserEditableInfo ?? corpGroupEditableInfo];
  return {
    ...describedOf(subject, scope),
    email: edited?.email || info?.email,
    slack: edited?.slack || info?.slack,
    github: extrasOf(subject).github,
  };
}
