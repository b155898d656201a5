import { LIMITS } from '../../../core/model/limits.ts';
import { hasFieldWord } from '../../../lib/privacy/field-words.ts';
import { isKeyedByPeople } from '../../../lib/privacy/names.ts';
import { trait } from '../../../lib/privacy/screen.ts';
import { isAddress, personalKindOf } from '../../../lib/privacy/values.ts';

/** The properties of a key that map detection and screening use. */
export interface KeyTraits {
  readonly isId?: boolean;
  /** Such as the status code 404. */
  readonly isSmallNumber?: boolean;
  readonly isPersonal?: boolean;
  readonly isAddress?: boolean;
  readonly isLong?: boolean;
  /** Whether it has a word that schemas use. */
  readonly isOrdinary?: boolean;
  /** Such as `Ada Quill`. */
  readonly isNameShaped?: boolean | undefined;
  readonly hasGivenName?: boolean | undefined;
  /** Whether it names an object that is likely to be keyed by people, such as `seen_by`. */
  readonly isByPerson?: boolean;
  /** The prefix of a numbered key, such as `user_` for `user_17`. */
  readonly stem?: string | undefined;
}

/** The placeholder for a key that a shard withheld. A key has the same token in every shard. */
export interface KeyMask extends KeyTraits {
  readonly token: string;
}

// Half of a surrogate pair, which no key decoded from UTF-8 can start with.
const MASKED = '\ud800';

const ID_SHAPES = [
  /^-?\d+(\.\d+)*$/,
  /^(\w+[_:-])?\{?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\}?$/i,
  /^(\w+[_:-])?(?=[a-f]*\d)[0-9a-f]{12,}$/i,
  /^\d{4}-\d\d(-\d\d([T ].*)?)?$/,
  /^(\w+:\/)?\/\S*$/,
  // A random string, in which digits and letters alternate as they do in no name.
  /^([a-z]+[_-])?(?=(?:[A-Za-z]*\d+[A-Za-z]){3})[A-Za-z\d]{12,}$/,
];

export function maskedKey(mask: KeyMask): string {
  return MASKED + JSON.stringify(mask);
}

export function maskOf(key: string): KeyMask | undefined {
  return key.startsWith(MASKED) ? (JSON.parse(key.slice(1)) as KeyMask) : undefined;
}

export function traitsOfKey(key: string): KeyTraits {
  const mask = maskOf(key);
  if (mask) return mask;
  const isPersonal = personalKindOf(key) !== undefined;
  return {
    isId: isPersonal || hasIdShape(key),
    isSmallNumber: /^-?[\d.]{1,3}$/.test(key),
    isPersonal,
    isAddress: isAddress(key),
    isLong: key.length > LIMITS.keyCharacters,
    isOrdinary: hasFieldWord(key) && !/\d{4}/.test(key),
    isNameShaped: key.includes(' ') && trait({ text: key }, 'isNameShaped'),
    hasGivenName: trait({ text: key }, 'hasGivenName'),
    isByPerson: isKeyedByPeople(key, [], true),
    stem: keyStemOf(key),
  };
}

export function keyStemOf(key: string): string | undefined {
  return /^([A-Za-z]*[_:-]?)(?=[A-Za-z]*\d)[\w-]+$/.exec(key)?.[1]?.replace(/^[A-Za-z]{6,}$/, '');
}

/** A key that is data, such as a number, UUID, date, path or address, and could hardly be a field's name. */
export function isIdKey(key: string): boolean {
  const mask = maskOf(key);
  return mask ? mask.isId === true : hasIdShape(key) || personalKindOf(key) !== undefined;
}

export function isAddressKey(key: string): boolean {
  const mask = maskOf(key);
  return mask ? mask.isAddress === true : isAddress(key);
}

/** A key that is itself personal, or very long, is counted and never stored. */
export function isHiddenKey(key: string): boolean {
  const mask = maskOf(key);
  if (mask) return mask.isLong === true || mask.isPersonal === true;
  return key.length > LIMITS.keyCharacters || personalKindOf(key) !== undefined;
}

function hasIdShape(key: string): boolean {
  return key.length > 500 || ID_SHAPES.some((shape) => shape.test(key));
}
