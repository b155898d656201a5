import type { Step } from '../../core/model/field-path.ts';
import { wordsOf } from '../../core/model/text.ts';
import { isParticiple } from './vocabulary.ts';

export type PersonalKind =
  | 'e-mail addresses'
  | 'phone numbers'
  | 'card or account numbers'
  | 'IP addresses'
  | "people's names"
  | 'street addresses'
  | 'precise positions'
  | 'identity details'
  | 'secrets';

/** What a field's name says of its values. */
export interface NameHint {
  readonly kind: PersonalKind;
  /** Whether the name has a harmless meaning too, as `login` does. */
  readonly isAmbiguous: boolean;
  /** Whether the personal data would be a number or a code, and never a word. */
  readonly isFigure: boolean;
}

const PERSON =
  'user|customer|person|contact|author|owner|employee|patient|member|buyer|guest|student|driver|sender|recipient|cardholder|holder|billing|shipping|profile|traits|actor|committer|assignee';

// Each pattern is matched against a key's words joined by spaces, alone and after its parent's words: `user.name` is
// tested as "name" and as "user name".
const NAME_PATTERNS: readonly (readonly [PersonalKind, RegExp])[] = (
  [
    ['e-mail addresses', 'e ?mails?( ?addr(ess(es)?)?)?|mail'],
    [
      'IP addresses',
      '(client|remote|src|dst|source|user)?ips?( ?v[46])?( ?addr(ess(es)?)?)?|remote addr(ess)?|forwarded for|(mac|hw|hardware) ?addr(ess)?|(device|client|wifi|src|dst) mac|bssid',
    ],
    [
      'phone numbers',
      '(tele|cell|mobile)?phones?( ?(number|num|no)s?)?|tel|fax|msisdn|(mobile|cell|contact) ?(number|num|no)|(?<!is )mobile|caller|telefon[eo]?',
    ],
    [
      'card or account numbers',
      '(credit|debit) ?card|(card|cc|account|acct|routing) ?(number|num|no)|sort code|pan|cvv|cvc|iban',
    ],
    [
      "people's names",
      `(first|last|middle|full|given|family|maiden|nick|fore|sur|real|legal|screen) ?name|[fl]name|(${PERSON}|your)s? ?(display )?name|login|vorname|nachname|pr[ée]nom|apellidos?`,
    ],
    [
      'street addresses',
      '(?<!(memory|contract|wallet|base|bus) )addr(ess(es)?)?( ?line)?|(billing|shipping) line|street( name)?|house ?number|zip|(zip|post|postal) ?code|stra(ß|ss)e|adresse|plz',
    ],
    [
      'precise positions',
      '(?<!(p\\d+|avg|max|min|mean) )(lat|lon|lng|latitude|longitude)( e7)?|lat ?(lon|lng|long)|(geo|location|position) long|coord(inate)?s|geo ?(hash|point|location)|gps',
    ],
    [
      'identity details',
      'ssn|(social security|national insurance|passport|drivers? (s )?licen[cs]e)( (number|no))?|(national|tax) ?id( number)?|nhs (number|no)|nino|personnummer|aadhaar|cpf|bsn|pesel|dni|dob|birth ?(date|day)( ?time)?|date ?of ?birth|geburtsdatum|date de naissance|fecha de nacimiento|imei|idfa|gaid|advertising id',
    ],
    [
      'secrets',
      'pass(word|wort|wd|phrase|code)( hash)?|pwd?|secrets?|(access|auth|refresh|api|session)?token|(api|access|secret|private|session|license) ?key( id)?|authorization|cookies?|credentials?|jwt|otp|pin',
    ],
  ] as const
).map(([kind, words]) => [kind, new RegExp(`(?:^| )(?:${words})$`)]);

// Endings that say in what form a value is held, as in `ssn_last4`, `phone_e164` and Salesforce's `FirstName__c`.
const FORM =
  /(?: ?\d+| (?:p?c|value|raw|plain|str|string|hash|hashed|sha|md|encrypted|enc|masked|normali[sz]ed|formatted|cleaned|lower|upper|e164|intl|(?:last|first) ?(?:\d|four|six)|digits|confirm|confirmation|old|new|original|previous|home|work|primary|secondary|alt|backup))$/;

// These mean one thing wherever they stand in a name, as in `last_name_at_birth`, unless what follows is about them.
const UNMISTAKABLE =
  /(?:^| )((?:first|last|middle|maiden|given|family|sur) ?name|ssn|dob|birth ?date|date of birth|pass(?:word|wd|phrase)|iban|(?:phone|card|passport) ?number|national id|(?:api|secret|private) key) (.+)$/;
const ABOUT =
  /(?:^| )(?:type|kind|status|state|count|length|format|source|country|flag|valid|present|match|check|error|errors|result|score|strength|policy|rules?|attempts?|reset|change|expiry|expires|age|version|method|provider|label|field|input|screen|page|form|id|at|on|date|time|ts|days|ms)$/;

const AMBIGUOUS =
  /(?:^| )(?:(?:screen|profile) ?name|login|caller|token|authorization|cookies?|credentials?|e ?mail|mail)$/;
const FIGURE_KINDS: readonly PersonalKind[] = [
  'IP addresses',
  'phone numbers',
  'card or account numbers',
  'precise positions',
  'identity details',
];
const FIGURE = /(?:^| )(?:zip|(?:zip|post|postal) ?code|plz|pin|otp)$/;

// Keys that only give a value's type, in DynamoDB, Avro, Mongo, Firestore, Protocol Buffers and XML.
const WRAPPER =
  /^(?:[SNB]S?|[ML]|string|int|long|float|double|bytes|array|map|\$\w+|values?|fields|[a-z]+(?:V|_v)alue|#text|_)$/;

// A field inside one of these objects is personal too, such as `address.line1`, unless it is as coarse as
// `address.country`.
const PERSONAL_PARENT =
  /(?:^| )(?:address(?:es)?|coord(?:inate)?s|credentials?|cookies?|secrets?|phones?|e ?mails?|dob|birth ?(?:date|day)|date of birth|(?:first|last) ?name|ssn|passport)$/;
const COARSE_PART = /(?:^| )(?:country|state|region|province|city|type|kind|verified|status|count)(?: code)?$/;

/** The kind of personal data that a field's name suggests. */
export function personalKindOfName(steps: readonly Step[]): PersonalKind | undefined {
  return hintInName(steps)?.kind;
}

/** A name's ending counts most, so `contact_email` gives a hint, and `email_verified` gives none. */
export function hintInName(steps: readonly Step[]): NameHint | undefined {
  const [own = '', parent = ''] = namesIn(steps);
  if (/^(?:has|is) /.test(own)) return undefined;
  const isNamePart = parent.endsWith('name') && /^(first|last|middle|given|family|full)$/.test(own);
  const isInherited = PERSONAL_PARENT.test(parent) && !COARSE_PART.test(own);
  return (
    hintAtEnd(own) ??
    hintAtEnd(isNamePart ? `${own} name` : `${parent} ${own}`.trim()) ??
    hintWithin(own) ??
    (isInherited ? hintAtEnd(parent) : undefined)
  );
}

/** The words of each key of a path, innermost first, without the keys that only wrap a value. */
export function namesIn(steps: readonly Step[]): string[] {
  return steps
    .flatMap((step) => (typeof step === 'object' && !WRAPPER.test(step.key) ? wordsOf(step.key).join(' ') : []))
    .reverse();
}

function hintAtEnd(words: string): NameHint | undefined {
  const kind = NAME_PATTERNS.find(([, pattern]) => pattern.test(words))?.[0];
  if (!kind) return FORM.test(words) ? hintAtEnd(words.replace(FORM, '')) : undefined;
  const isAmbiguous = AMBIGUOUS.test(words);
  return { kind, isAmbiguous, isFigure: !isAmbiguous && (FIGURE_KINDS.includes(kind) || FIGURE.test(words)) };
}

function hintWithin(words: string): NameHint | undefined {
  const [, name, rest = ''] = UNMISTAKABLE.exec(words.replace(/ p?c$/, '')) ?? [];
  const hint =
    name === undefined || ABOUT.test(rest) || rest.split(' ').some(isParticiple) ? undefined : hintAtEnd(name);
  return hint && { ...hint, isAmbiguous: true };
}

const MARKED_BY_PEOPLE = /(?:^| )(?:(?:seen|read|liked|viewed|starred|voted) by|(?:by|per) (?:user|person|employee))$/;
const PEOPLE =
  /(?:^| )(?:users|members|people|friends|followers|participants|attendees|players|voters|readers|\w+ed by)$/;
const PART_OF_PERSON = /(?:^| )(?:id|uid|name|type|email|role|user|login|url|at|count|total)$/;

/**
 * Whether an object's keys seem to be people, as in `seen_by: {tdravik: true}`. `keysVary` says that no key is in most
 * of the objects.
 */
export function isKeyedByPeople(name: string, keys: readonly string[], keysVary: boolean): boolean {
  const words = wordsOf(name).join(' ');
  const isForPeople = MARKED_BY_PEOPLE.test(words) || (keysVary && PEOPLE.test(words));
  return isForPeople && !keys.some((key) => WRAPPER.test(key) || PART_OF_PERSON.test(wordsOf(key).join(' ')));
}

const PAIR_KEY =
  /^(?:(?:field|column|attribute|property|param|parameter|question|trait)(?: (?:name|key|label|text|title))?|key|name|k|label|prompt|q|path)$/;
const PAIR_VALUE =
  /^(?:values?|val|v|(?:answers?|response|old|new|before|after|from|to|previous|current)(?: ?(?:values?|val|string|text))?|\w+ value)$/;

/** The part that a key plays in a pair such as `{key, value}`, `{question, answer}` or `{field, old, new}`. */
export function partInPair(key: string): 'label' | 'value' | undefined {
  const words = wordsOf(key).join(' ');
  if (PAIR_KEY.test(words)) return 'label';
  return PAIR_VALUE.test(words) ? 'value' : undefined;
}

/** Whether a tag or a key of dbt's `meta` says whether a column is personal, such as `contains_pii`. */
export function isPersonalMarker(name: string): boolean {
  return /^((contains|is|has)_)?pii$|^personal$/i.test(name);
}
