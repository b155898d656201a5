import type { Entity } from '../../core/resolve/entity.ts';
import { customOf } from './common.ts';
import type { Aspects, ExportContext } from './context.ts';

export function personAspects(person: Entity<'person'>, { catalog }: ExportContext): Aspects {
  const { name, email, title, slack, github, description } = person;
  const nativeGroups = catalog.referrers(person, 'member').map(({ urn }) => urn);
  return {
    corpUserInfo: { active: true, displayName: name, email, title, customProperties: customOf(person, { github }) },
    corpUserEditableInfo: (slack || description) && { slack, aboutMe: description || undefined },
    // The aspect groupMembership belongs to the identity provider, whose groups this would replace.
    nativeGroupMembership: nativeGroups.length > 0 && { nativeGroups },
  };
}

export function teamAspects(
  { name, description, email, slack, members }: Entity<'team'>,
  context: ExportContext,
): Aspects {
  return {
    corpGroupInfo: {
      displayName: name,
      description: description || undefined,
      email,
      slack,
      admins: [],
      members: context.urns(members, 'person'),
      groups: [],
    },
  };
}
