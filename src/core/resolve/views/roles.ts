import type { Role } from '../../format/view.ts';
import { LIMITS } from '../../model/limits.ts';
import { lastWordOf } from '../../model/text.ts';
import type { Field } from '../entity.ts';
import { readableTypes } from './value-type.ts';

export interface Classified {
  readonly role?: Role;
  readonly roleReason?: string;
}

type Evidence = Pick<
  Field,
  'name' | 'type' | 'types' | 'profile' | 'epoch' | 'friendly' | 'primaryKey' | 'personal' | 'values'
>;

type Counts = Partial<NonNullable<Field['profile']>>;
type Verdict = [role: Role, reason: string];

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));
const ID_WORDS = words('id ids uuid guid uid pid key serial sku hash token ref fingerprint');
const CODE_WORDS = words(
  'code status state type kind category class version build release year month week day hour zip port tier priority flag mode enum variant error errno index rank position',
);
const SURE_CODE_WORDS = words('code status zip port build');
const TIME_WORDS = words('at ts time timestamp tstamp date epoch');
// These are enough when no range is stored. A `time` may as well be a duration.
const SURE_TIME_WORDS = words('at ts timestamp tstamp epoch');
const NUMBERING_WORDS = words('number no');
const HTTP_STATUS = /^(20[0-46]|30[12478]|40[0-9]|41[0-5]|42[29]|50[0-4])$/;
const OPAQUE = /^(?=.*\d)[\da-f-]{16,}$/i;
// Fewer values than this say nothing about how many there could be.
const ENOUGH_VALUES = 20;

/** A field's role and the reason for it. Objects, arrays and fields of no known type have none. */
export function roleOf(field: Evidence, stated: Role | undefined, buildField?: string): Classified {
  const verdict: Verdict | undefined = stated ? [stated, 'the catalog says so'] : classify(field, buildField);
  return { role: verdict?.[0], roleReason: verdict?.[1] };
}

function classify(field: Evidence, buildField: string | undefined): Verdict | undefined {
  const type = readableTypes(field)[0];
  if (!type || type === 'object' || type === 'array' || type === 'map') return undefined;
  if (type === 'timestamp' || type === 'date') return ['time', `it is a ${type}`];
  if (type === 'boolean') return ['dimension', 'it is true or false'];
  if (field.primaryKey) return ['identifier', 'it is the primary key'];
  if (field.name === buildField) return ['dimension', 'it is the build'];
  if (Object.keys(field.values).length > 0) return ['dimension', 'its values are defined one by one'];

  const idWord = endingAmong(ID_WORDS, field);
  if (idWord) {
    return isRepetitive(field.profile)
      ? ['dimension', 'it is an id with only a few values']
      : ['identifier', `its name ends in "${idWord}"`];
  }
  return type === 'string' ? classifyText(field) : classifyNumber(field, type === 'integer');
}

function classifyText({ personal, profile }: Evidence): Verdict {
  if (personal) return ['identifier', 'it is personal text'];
  if (areOpaque(profile)) return ['identifier', 'its values look like ids'];
  return isUnique(profile) || hasManyValues(profile)
    ? ['identifier', 'it has too many values to group by']
    : ['dimension', 'it is text'];
}

function classifyNumber(field: Evidence, isInteger: boolean): Verdict {
  const { profile } = field;
  // A code has few distinct values. That separates a `day` of the month from a `duration_day`.
  const isTooVaried = hasManyValues(profile) && !endingAmong(SURE_CODE_WORDS, field);
  const codeWord = endingAmong(CODE_WORDS, field);
  if (codeWord && !isTooVaried) return ['dimension', `its name ends in "${codeWord}"`];
  // A rounded minimum is below the true one, and is 1e9 for every true one from just above that to 2e9.
  const isLarge = profile?.rounded ? Number(profile.min) >= 1e9 : Number(profile?.min) > 1e9;
  const timeWord =
    profile?.withheld &&
    profile.withheld !== 'personal' &&
    profile.min === undefined &&
    endingAmong(SURE_TIME_WORDS, field);
  if (timeWord) return ['time', `its name ends in "${timeWord}"`];
  if (isLarge && endingAmong(TIME_WORDS, field)) return ['time', 'it looks like a time since 1970'];
  if (isInteger) {
    if (areHttpStatuses(profile?.values ?? [])) return ['dimension', 'its values are HTTP status codes'];
    if (isLarge && isUnique(profile)) return ['identifier', 'its values are large and all different'];
    if (endingAmong(NUMBERING_WORDS, field)) return ['identifier', 'its name says that it numbers something'];
  }
  return ['measure', 'it is a number'];
}

/** The last word of the field's name, or else of its friendly name, if it is one of `words`. */
function endingAmong(words: ReadonlySet<string>, { name, friendly }: Evidence): string | undefined {
  const own = lastWordOf(name);
  if (words.has(own)) return own;
  const shared = friendly && lastWordOf(friendly);
  return shared && words.has(shared) ? shared : undefined;
}

function areOpaque({ values = [], shape: { pattern, minLength = 0 } = {} }: Counts = {}): boolean {
  if (values.length > 0) return values.every((value) => OPAQUE.test(value));
  return pattern === 'uuid' || ((pattern === 'hex' || pattern === 'digits') && minLength >= 16);
}

function isRepetitive({ count = 0, nulls = 0, distinct = 0 }: Counts = {}): boolean {
  return distinct > 0 && distinct <= 50 && count - nulls >= 10 * Math.max(distinct, 2);
}

function isUnique({ count = 0, nulls = 0, distinct = 0 }: Counts = {}): boolean {
  return distinct >= ENOUGH_VALUES && distinct >= 0.9 * (count - nulls);
}

function hasManyValues({ distinct = 0 }: Counts = {}): boolean {
  return distinct > LIMITS.sampleValues;
}

// Values such as 200 and 500 could be amounts, so at least one must not end in 0.
function areHttpStatuses(values: readonly string[]): boolean {
  return (
    values.length > 1 &&
    values.some((value) => /[1-9]$/.test(value)) &&
    values.every((value) => HTTP_STATUS.test(value))
  );
}
