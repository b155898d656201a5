import type { Step } from '../../core/model/field-path.ts';
import { wordsOf } from '../../core/model/text.ts';
import type { PersonalKind } from './values.ts';

const PERSON =
  'user|customer|person|contact|author|owner|employee|patient|member|buyer|guest|student|driver|sender|recipient|cardholder|holder|billing|shipping|profile|traits|actor|committer|assignee';

// Each pattern is matched against a key's words joined by spaces, alone and after its parent's words: `user.name` is
// tested as "name" and as "user name".
const NAME_PATTERNS: readonly (readonly [PersonalKind, RegExp])[] = (
  [
    ['e-mail addresses', 'e ?mails?( ?addr(ess(es)?)?)?|mail'],
    [
      'IP addresses',
      '(client|remote|src|dst|source|user)?ips?( ?v[46])?( ?addr(ess(es)?)?)?|remote addr(ess)?|forwarded for|mac addr(ess)?',
    ],
    [
      'phone numbers',
      '(tele|cell|mobile)?phones?( ?(number|num|no)s?)?|tel|fax|msisdn|(mobile|cell|contact) ?(number|num|no)|(?<!is )mobile|caller|telefon[eo]?',
    ],
    [
      'card or account numbers',
      '(credit|debit) ?card|(card|cc|account|acct|routing) ?(number|num|no)|pan|cvv|cvc|iban',
    ],
    [
      "people's names",
      `(first|last|middle|full|given|family|maiden|nick|fore|sur|real|legal|screen) ?name|[fl]name|(${PERSON})s? ?(display )?name|login|vorname|nachname|pr[ée]nom|apellidos?`,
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
      'ssn|social security( number)?|passport( (number|no))?|(national|tax) id|dob|birth ?(date|day)|date of birth|geburtsdatum|imei|idfa|gaid|advertising id',
    ],
    [
      'secrets',
      'pass(word|wort|wd|phrase|code)( hash)?|pwd|secrets?|(access|auth|refresh|api|session)?token|(api|access|secret|private|session|license) ?key( id)?|authorization|cookies?|credentials?|jwt|otp|pin',
    ],
  ] as const
).map(([kind, words]) => [
  kind,
  new RegExp(`(?:^| )(?:${words})(?: ?\\d+)?(?: (?:value|raw|hash|hashed|sha256|md5|home|work|primary|secondary))?$`),
]);

// A field inside one of these objects is personal too, such as `address.line1`, unless it is as coarse as
// `address.country`.
const PERSONAL_PARENT = /(?:^| )(?:address(?:es)?|coord(?:inate)?s|credentials?|cookies?|secrets?|phones?|e ?mails?)$/;
const COARSE_PART = /(?:^| )(?:country|state|region|province|city|type|kind|verified|status|count)(?: code)?$/;

/** The kind of personal data that a field's name suggests. Only its ending counts, so `email_verified` is harmless. */
export function personalKindOfName(steps: readonly Step[]): PersonalKind | undefined {
  const [own = '', parent = ''] = steps
    .flatMap((step) => (typeof step === 'object' ? wordsOf(step.key).join(' ') : []))
    .reverse();
  const kindOf = (words: string): PersonalKind | undefined =>
    NAME_PATTERNS.find(([, pattern]) => pattern.test(words))?.[0];
  const inherited = PERSONAL_PARENT.test(parent) && !COARSE_PART.test(own) ? kindOf(parent) : undefined;
  const isNamePart = parent.endsWith('name') && /^(first|last|middle|given|family|full)$/.test(own);
  return kindOf(own) ?? kindOf(isNamePart ? `${own} name` : `${parent} ${own}`.trim()) ?? inherited;
}

/** Whether a tag or a key of dbt's `meta` says whether a column is personal, such as `contains_pii`. */
export function isPersonalMarker(name: string): boolean {
  return /^((contains|is|has)_)?pii$|^personal$/i.test(name);
}
