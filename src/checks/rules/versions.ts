import type { Finding, Location, Rule } from '../../core/model/finding.ts';
import { foldId } from '../../core/model/ids.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { quote } from '../../core/model/text.ts';
import { compareVersions, isSortId } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { fileThatSets, type Layered } from '../../core/resolve/layers.ts';
import { type VersionEntry, type VersionSet, versionEntries } from '../../core/resolve/versions.ts';
import { type Check, locateKey } from './check.ts';

const wrongKind: Rule = {
  id: 'versions/wrong-kind',
  summary: 'A version set holds both datasets and ML models.',
  severity: 'error',
  onlyFailsValidate: true,
};
const duplicateName: Rule = {
  id: 'versions/duplicate-name',
  summary: 'Two versions of a set share a label or an alias.',
  severity: 'error',
  onlyFailsValidate: true,
};
const invalidSortId: Rule = {
  id: 'versions/invalid-sort-id',
  summary: 'Two versions share a sort id, or a generated one is not eight capital letters.',
  severity: 'error',
  onlyFailsValidate: true,
};
const duplicateMember: Rule = {
  id: 'versions/duplicate-member',
  summary: 'A dataset or model is listed twice, in one version set or in two.',
  severity: 'warning',
};
const stringOrder: Rule = {
  id: 'versions/string-order',
  summary: 'A set is ordered as text, and that is not the numeric order of its versions.',
  severity: 'warning',
};

export const versionCheck: Check = {
  rules: [wrongKind, duplicateName, invalidSortId, duplicateMember, stringOrder],
  *run(catalog) {
    const setsByMember = new Map<Layered, VersionSet>();
    for (const set of catalog.all('versionSet')) {
      const layers = catalog.layersOf(set);
      const { document } = fileThatSets(layers, 'versions');
      const at: Locate = ({ written }, key) => document.locate(written, key);
      const entries: VersionEntry[] = [];
      for (const entry of versionEntries(layers, catalog.directory)) {
        const fault = memberFault(entry.member, set, setsByMember.get(entry.member));
        if (fault) yield { ...fault, location: at(entry, 'member') };
        if (entry.member.kind !== set.memberKind || setsByMember.get(entry.member) === set) continue;
        setsByMember.set(entry.member, set);
        entries.push(entry);
      }
      yield* nameFindings(entries, at);
      yield* sortIdFindings(entries, set, at);
      yield* orderFindings(set, catalog);
    }
  },
};

type Locate = (entry: VersionEntry, key: string) => Location;

function memberFault(
  { kind, id }: Layered,
  set: VersionSet,
  earlier: VersionSet | undefined,
): Omit<Finding, 'location'> | undefined {
  if (kind !== set.memberKind) {
    return {
      rule: wrongKind,
      problem: `The set ${quote(set.id)} holds ${KIND_INFO[set.memberKind].plural}, and ${quote(id)} is among the ${KIND_INFO[kind].plural}.`,
      fix: `Move it to a set with "memberKind: ${kind}".`,
    };
  }
  return (
    earlier && {
      rule: duplicateMember,
      problem: `${quote(id)} is already a version in ${earlier === set ? 'this set' : `the set ${quote(earlier.id)}`}.`,
      fix: 'List it once. To give it a second name, use "aliases".',
    }
  );
}

// Case is ignored because an alias becomes a folder of the site.
function* nameFindings(entries: readonly VersionEntry[], at: Locate): Generator<Finding> {
  const holders = new Map<string, VersionEntry>();
  for (const entry of entries) {
    for (const [index, name] of [entry.version.label, ...entry.version.aliases].entries()) {
      const holder = holders.get(foldId(name)) ?? entry;
      holders.set(foldId(name), holder);
      if (holder === entry) continue;
      yield {
        rule: duplicateName,
        location: at(entry, index === 0 ? 'label' : 'aliases'),
        problem: `${quote(name)} names both ${quote(holder.member.id)} and ${quote(entry.member.id)}.`,
        fix: 'Change one of them: labels and aliases are unique in a set, whatever their case.',
      };
    }
  }
}

function* sortIdFindings(entries: readonly VersionEntry[], set: VersionSet, at: Locate): Generator<Finding> {
  const holders = new Map<string, VersionEntry>();
  for (const entry of entries) {
    const { sortId, label, member } = entry.version;
    const holder = holders.get(sortId);
    holders.set(sortId, entry);
    // A shared label has its own error.
    if (holder && holder.version.label !== label) {
      yield {
        rule: invalidSortId,
        location: at(entry, 'sortId'),
        problem: `${quote(holder.member.id)} and ${quote(member)} both sort as ${quote(sortId)}, so neither is the later.`,
        fix: 'Give one of them another "sortId".',
      };
    } else if (set.scheme === 'generated' && !isSortId(sortId)) {
      yield {
        rule: invalidSortId,
        location: at(entry, 'sortId'),
        problem: `${quote(sortId)} is not a generated sort id, which is eight capital letters.`,
        fix: 'Remove it to take the next one, or use "scheme: string".',
      };
    }
  }
}

function* orderFindings(set: VersionSet, catalog: Catalog): Generator<Finding> {
  const sortIds = set.scheme === 'string' ? set.versions.map(({ sortId }) => sortId) : [];
  const stem = (text: string): string => text.replace(/\d.*/s, '');
  for (const [index, later] of sortIds.entries()) {
    const earlier = sortIds[index - 1];
    if (earlier === undefined || stem(earlier) !== stem(later) || compareVersions(earlier, later) <= 0) continue;
    yield {
      rule: stringOrder,
      location: locateKey(catalog.layersOf(set), 'scheme'),
      problem: `As text, ${quote(later)} comes after ${quote(earlier)}, which is not their numeric order.`,
      fix: 'Write "scheme: version" to order them as numbers.',
    };
    return;
  }
}
