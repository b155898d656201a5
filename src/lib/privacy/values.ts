import { isIPv4, isIPv6 } from 'node:net';
import { lastWordOf } from '../../core/model/text.ts';
import { hintInName, type PersonalKind } from './names.ts';
import { hasEverydayWord, isParticiple, isSetting } from './vocabulary.ts';

// Also matches an address that is percent-encoded once or more, as in a URL. It skips git@host and logo@2x.png.
const EMAIL = /[\p{L}\d._+-](?<!\bgit)(?:@|%(?:25)*40)(?!\dx\.)[\p{L}\d-]+(?:\.[\p{L}\d-]+)*\.\p{L}{2,}/iu;
// Without a slash after it, the folder must start the path, or it could be the end of any URL.
const HOME_FOLDER =
  /[/\\](?:Users|home|Documents and Settings)[/\\]+([^/\\]+)[/\\]|(?<![\w.])(?:\/mnt\/\w|\/var)?[/\\](?:Users|home)[/\\]+([\p{L}][\p{L}\d._-]*)/u;
const NOBODY = /^(?:Shared|Public|Default|runner|ubuntu|ec2-user|node|jenkins)/;
const OWNED_DEVICE = /\p{Lu}\p{L}+['’]s (?:iPhone|iPad|Mac|Galaxy|Pixel|PC|[Pp]hone|[Ll]aptop)/u;
// The last part of an assumed role is the name of the session, which is usually the user's.
const USER_ARN = /\barn:aws[\w-]*:(?:iam|sts)::\d*:(?:user|federated-user|assumed-role\/[^/\s]+)\/[\w+=,.@-]/;
const PHONES = [
  /(?<![\w:./+-])(?:\+\d(?:[ .()/-]{0,2}\d){7,14}|(?:1[ .-])?(?:\(\d{3}\) ?|\d{3}[ .-])\d{3}[ .-]\d{4}|0\d{1,4}[ /]\d{2,8}(?: \d{2,8}){0,3}(?<=[\d /]{10}))(?![\w:-]|\.\d)/,
  /(?<![\w:./+-])(?:0[1-9]([.-])\d\d(?:\1\d\d){3}|0[1-9]\d{0,2}-\d{3,4}-\d{4}|\(0?\d{2,4}\) ?\d{3,5}[ -]?\d{4})(?![\w:-]|\.\d)/,
  /\b(?:tel|sms|sip|whatsapp):\+?\d{7}/i,
];
const CARD = /(?<![\w.-])(?:[3-6]\d|2[2-7])(?:[ -]?\d){11,17}(?![\w-])/g;
// The first form is so like an IBAN that a wrong check digit does not matter. The second needs the right one.
const IBAN_OF_DIGITS = /\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4})(?: ?\d{4}){2}(?: ?[A-Z\d]{1,4}){0,5}\b/;
const IBAN =
  /(?<![\w-])(?![\da-f]{8}-)(?![\da-f]{15,}\b)[A-Za-z]{2}\d\d(?:[ -]?[A-Za-z\d]{4}){2,7}(?:[ -]?[A-Za-z\d]{1,3})?\b/g;
// Does not match after a product name such as "Chrome/", where the number is a version.
const IPV4 = /(?<![A-Za-z\d.]|[A-Za-z]{2}\/)\d{1,3}(?:\.\d{1,3}){3}(?!\d|\.\d)|(?<=\/\w+\/)\d{1,3}(?:\.\d{1,3}){3}/g;
const IPV6 = /(?<![\w:])[\da-f]{0,4}(?::[\da-f]{0,4}){2,7}(?![\w:])/gi;
// Pairs or Cisco's fours, but not a time such as 26-03-01-07-00-00. Twelve bare digits could be any id.
const MAC =
  /(?<![\da-z]|[\da-f]{2}[.-])(?!\d\d([.-])[01]\d\1[0-3]\d\1[0-2]\d\1[0-5]\d\1[0-5]\d)(?:[\da-f]{2}([:.-])[\da-f]{2}(?:\2[\da-f]{2}){4}|[\da-f]{4}\.[\da-f]{4}\.[\da-f]{4}|(?=[\d-]*[a-f])[\da-f]{4}-[\da-f]{4}-[\da-f]{4}(?!-))(?![\da-z])/i;
// As they are written in the United States, the United Kingdom and Brazil.
const NATIONAL_ID =
  /(?<![\w-])(?:\d{3}([ -])\d\d\1\d{4}|[A-Z]{2}( ?)\d\d\2\d\d\2\d\d\2[A-D]|\d{3}\.\d{3}\.\d{3}-\d\d)(?![\w-])/;
const POSITION =
  /(?<![\d.])-?\d{1,3}\.\d{4,}(?:°? ?[NS])?(?:[,;|] ?| |%2C)-?\d{1,3}\.\d{4,}|\b(?:lat|latitude)\W{1,3}\d{1,2}\.\d{3}|\d° ?\d\d?['′] ?[\d.]+["″] ?[NS]/i;
const STREET = [
  /\b\d{1,5}[a-z]?,? (?:[\p{L}\d.']+ ){1,4}(?:street|st|avenue|ave|road|rd|boulevard|blvd|lane|ln|drive|dr|court|ct|way|place|pl|terrace|square|parkway|pkwy|highway|hwy|circle|close)(?![\p{L}\d])/iu,
  /\p{L}(?:stra(?:ß|ss)e|str\.|weg|gasse|allee|platz|straat|laan|gatan|vej) \d{1,4}\b/iu,
  /\b\d{1,4},? (?:[Rr]u[ea]|avenue|boulevard|chemin|allée) |\b(?:[Cc]alle|[Aa]venida|Via|Viale|Rua) \p{Lu}[\p{L} ]+,? \d|\bP\.? ?O\.? Box \d/u,
];
const SECRETS = [
  /\beyJ(?:[\w-]{8,}\.|[\w+/-]{16})|\$(?:2[aby]|argon2\w+)\$\S{20}|\b(?:AKIA|ASIA)[A-Z\d]{16}\b|\bAIza[\w-]{30}|-----BEGIN [A-Z ]*PRIVATE KEY/,
  /\b(?:[srp]k[_-](?:live|test|proj|ant)[_-]|sk-|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|npm_|whsec_|tok_|shpat_|ya29\.)[\w-]{10,}/,
  /\bBearer [\w.~+/-]{8,}|\bBasic (?=\w*[a-z][A-Z\d])[A-Za-z\d+/]{8,}|:\/\/[^\s/:@]+:[^\s/@]+@/,
  /(?:token|passw(?:or)?d|pwd|secret|api[_-]?key|signature|session_?id|auth)["']? ?[=:] ?["']?[^\s"'&]{4,}/i,
  // A link that lets its holder in: a code after a word such as "reset", or in a parameter that is named for one.
  /\/[\w-]*(?:reset|verif|confirm|activat|invit|unsubscribe|magic|recover|token)[\w-]*[/?#](?:\S*?[/=])?(?![a-z_-]+\d{0,4}\b|\d{4}-\d\d-\d\d)(?=[\w-]*\d)[\w-]{8,}/i,
  /[?&#](?:code|key|sig|sid|jwt|ticket|nonce|hash|t|k)=(?=[\w%-]*\d)(?=[\w%-]*[a-z])[\w%-]{12,}/i,
];
// A name with its value, as JSON, Python, a query string, a log line or XML has them.
const LABELLED =
  /(?<![\w.-])([A-Za-z][\w. -]{1,40}?)\\*["']\s*(?::|=>)\s*\\*["']?([^"'\\,}]+)|(?<![\w.-])([A-Za-z][\w.-]{1,40})(?:=["']?|(?<=<[\w.-]+)>)([^\s"'&;,<]+)/g;

const DETECTORS: readonly (readonly [PersonalKind, (text: string) => boolean])[] = [
  [
    'secrets',
    (text) => SECRETS.some((pattern) => pattern.test(text)) || (text.match(/[\w+/-]{32,}/g) ?? []).some(isRandom),
  ],
  ['e-mail addresses', (text) => EMAIL.test(text)],
  [
    'IP addresses',
    (text) =>
      (text.replace(/\bip-(\d+)-(\d+)-(\d+)-/, ' $1.$2.$3.').match(IPV4) ?? []).some(isIPv4) ||
      (text.match(IPV6) ?? []).some((match) => isIPv6(match) && /\d/.test(match)) ||
      MAC.test(text),
  ],
  ['card or account numbers', (text) => (text.match(CARD) ?? []).some(passesLuhn) || hasIban(text)],
  ['identity details', (text) => NATIONAL_ID.test(text)],
  ['phone numbers', (text) => PHONES.some((pattern) => pattern.test(text))],
  ['precise positions', (text) => POSITION.test(text)],
  ['street addresses', (text) => STREET.some((pattern) => pattern.test(text))],
  ["people's names", (text) => hasHomeFolder(text) || OWNED_DEVICE.test(text) || USER_ARN.test(text)],
];

/** The kind of personal data that a text holds anywhere in it, if it seems to hold any. */
export function personalKindOf(text: string): PersonalKind | undefined {
  return personalKindOfThing(text) ?? (text.length >= 6 && hasFullName(text) ? "people's names" : undefined);
}

/** The same for the name of a thing, such as a brand or a town, which may well be called after a person. */
export function personalKindOfThing(text: string): PersonalKind | undefined {
  if (text.length < 6) return undefined;
  return DETECTORS.find(([, detects]) => detects(text))?.[0] ?? labelledKindIn(text);
}

/** The same for the name of an event. One that ends by saying what happened, as "Emma Tour Shown" does, is no person. */
export function personalKindOfEvent(text: string): PersonalKind | undefined {
  return isParticiple(lastWordOf(text)) ? personalKindOfThing(text) : personalKindOf(text);
}

/** Whether a text starts as a JSON object or list that has something in it. Its end may have been cut off. */
export function isJsonText(text: string): boolean {
  return /^\s*"?(?:\[\s*)*(?:\{\s*\\*"|\[\s*(?:\\*"|-?[\d.]+\s*(?:,|\]\s*$)))/.test(text);
}

/** A quick test for an IPv4 or e-mail address, the commonest personal map keys. Every match contains a dot. */
export function isAddress(text: string): boolean {
  return isIPv4(text) || EMAIL.test(text);
}

export function isGivenName(word: string): boolean {
  return GIVEN_NAMES.has(word.toLowerCase());
}

function labelledKindIn(text: string): PersonalKind | undefined {
  if (!/["'=>]/.test(text)) return undefined;
  for (const [, quotedKey, quotedValue, key = quotedKey ?? '', value = quotedValue ?? ''] of text.matchAll(LABELLED)) {
    const hint = hintInName([{ key }]);
    if (hint && !hint.isAmbiguous && !isSetting(value) && (!hint.isFigure || /\d/.test(value))) return hint.kind;
  }
  return undefined;
}

function hasFullName(text: string): boolean {
  const pairs = text.matchAll(/(?<![\p{L}\d_])(\p{Lu}\p{L}+)(?=(,?) (?:\p{Lu}\.? )?(\p{Lu}[\p{L}']+))/gu);
  return pairs.some(([, first = '', comma, second = '']) =>
    comma ? isGivenName(second) : isGivenName(first) && !hasEverydayWord(second),
  );
}

function hasHomeFolder(text: string): boolean {
  const [, inner, last] = HOME_FOLDER.exec(text) ?? [];
  const owner = inner ?? last;
  // An app's route, such as /home/feed, has the same shape.
  return owner !== undefined && !NOBODY.test(owner) && !(last && hasEverydayWord(last));
}

function hasIban(text: string): boolean {
  return IBAN_OF_DIGITS.test(text) || (text.match(IBAN) ?? []).some(startsWithIban);
}

// A short word after an IBAN looks like its last group, so groups are dropped until the check digits fit.
function startsWithIban(text: string): boolean {
  const plain = text.replace(/[ -]/g, '');
  if (plain.length < 15) return false;
  const digits = Array.from(plain.slice(4) + plain.slice(0, 4), (character) => Number.parseInt(character, 36));
  return BigInt(digits.join('')) % 97n === 1n || (plain !== text && startsWithIban(text.replace(/[ -][^ -]*$/, '')));
}

function passesLuhn(text: string): boolean {
  const digits = Array.from(text.replace(/\D/g, ''), Number).reverse();
  const sum = digits.reduce(
    (total, digit, place) => total + (place % 2 === 0 ? digit : digit * 2 - (digit > 4 ? 9 : 0)),
    0,
  );
  return sum % 10 === 0;
}

// Keys and tokens keep changing between capitals, small letters and digits. Hashes and UUIDs have only one case.
function isRandom(text: string): boolean {
  const runs = text.match(/[A-Z]+|[a-z]+|\d+/g) ?? [];
  return /[A-Z]/.test(text) && /[a-z]/.test(text) && /\d/.test(text) && runs.length > text.length * 0.45;
}

/** Common given names of many languages, leaving out those that are also everyday words or places. */
const GIVEN_NAMES: ReadonlySet<string> = new Set(
  `aaron abdul adam adrian ahmed aisha alan albert alejandro alex alexander alexandra ali alice alicia amanda amir amy ana
  anders andrea andreas andrew angela anil ann anna anne anthony antonio arjun ashley barbara ben benjamin betty bob brandon
  brenda brian bruce camille carl carla carlos carmen carol caroline catherine charles charlie chen chloe chris christine
  christopher claire claudia cynthia daniel daniela dave david deborah dennis diana diego dmitri donald donna dorothy douglas
  edward elena elizabeth ella emily emma eric erik ethan eva eve fatima felix fernando francesca francisco gabriel gary george
  giovanni giulia greg gregory hannah hans harry hassan heather helen henry hiroshi ian ibrahim igor ingrid irina isabel
  isabella ivan jack jacob jacques james jane janet jason javier jean jeff jeffrey jennifer jeremy jessica jim joan joao joe
  johan john jonathan jorge jose josé joseph joshua joyce juan judith julia julie justin karen karl katarzyna kate katherine
  kathleen keith kelly kenji kenneth kevin kimberly klaus kwame larry lars laura lauren lea li liam linda lisa luca lucas lucia
  lucy luis lukas manuel marco margaret maria maría marie mario marta martha martin mary matteo matthew megan mehmet mei melissa
  mia michael michelle miguel mike mohamed mohammed muhammad nancy natalia nathan nicholas nicole nina noah olga oliver olivia
  omar pablo pamela patricia patrick paul paula pedro peter philip pierre piotr priya rachel rahul raj raymond rebecca ricardo
  richard robert roberto roger ronald ruth ryan sam samantha samuel sandra sara sarah scott sean sergei sharon simon sofia sophia
  sophie stefan stephanie stephen steve steven susan sven teresa thomas tim timothy tom tyler victor vincent walter wei william
  yuki yusuf zoe`.split(/\s+/),
);
