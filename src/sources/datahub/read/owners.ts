import { z } from 'zod';
import { BUILT_IN_OWNERSHIP, ownershipKeys } from '../../../lib/datahub/spellings.ts';
import { asUrn } from '../../../lib/datahub/urns.ts';
import type { Aspects } from '../aspects.ts';

type Owners = NonNullable<NonNullable<Aspects['ownership']>['owners']>;

const CUSTOM = 'urn:li:ownershipType:';

export const ownershipType = z
  .string()
  .transform((type) => (type.startsWith(CUSTOM) ? type : type.toUpperCase()))
  .refine(
    (type) => type.startsWith(CUSTOM) || BUILT_IN_OWNERSHIP.includes(type),
    `expected a URN that starts with ${CUSTOM} or one of ${BUILT_IN_OWNERSHIP.join(', ')}`,
  );

export function ownersOf(type: string, users: readonly string[] = [], groups: readonly string[] = []): Owners {
  const urns = [...users.map((user) => asUrn('corpuser', user)), ...groups.map((group) => asUrn('corpGroup', group))];
  return urns.map((owner) => ({ owner, ...ownershipKeys(type) }));
}
