import { isIPv4, isIPv6 } from 'node:net';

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

// Also matches an address that is percent-encoded once or more, as in a URL. It skips git@host and logo@2x.png.
const EMAIL = /[\p{L}\d._+-](?<!\bgit)(?:@|%(?:25)*40)(?!\dx\.)[\p{L}\d-]+(?:\.[\p{L}\d-]+)*\.\p{L}{2,}/iu;
const HOME_FOLDER =
  /[/\\](?:Users|home)[/\\]+(?!Shared|Public|runner|ubuntu)[^/\\]+[/\\]|\p{Lu}\p{L}+['’]s (?:iPhone|iPad|Mac|Galaxy|Pixel|PC|[Pp]hone|[Ll]aptop)/u;
const PHONE =
  /(?<![\w:./+-])(?:\+\d(?:[ .()-]{0,2}\d){7,14}|(?:1[ .-])?(?:\(\d{3}\) ?|\d{3}[ .-])\d{3}[ .-]\d{4}|0\d{1,4}[ /]\d{2,8}(?: \d{2,8}){0,3}(?<=[\d /]{10}))(?![\w:-]|\.\d)/;
const CARD = /(?<![\w.-])(?:[3-6]\d|2[2-7])(?:[ -]?\d){11,17}(?![\w-])/g;
const IBAN = /\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4})(?: ?\d{4}){2}(?: ?[A-Z\d]{1,4}){0,5}\b/;
// Does not match after a product name such as "Chrome/", where the number is a version.
const IPV4 = /(?<![A-Za-z\d.]|[A-Za-z]{2}\/)\d{1,3}(?:\.\d{1,3}){3}(?!\d|\.\d)|(?<=\/\w+\/)\d{1,3}(?:\.\d{1,3}){3}/g;
const IPV6_OR_MAC = /(?<![\w:])[\da-f]{0,4}(?::[\da-f]{0,4}){2,7}(?![\w:])/gi;
const NATIONAL_ID = /(?<![\w-])\d{3}-\d\d-\d{4}(?![\w-])/;
const POSITION = /(?<![\d.])-?\d{1,3}\.\d{4,}(?:, ?| )-?\d{1,3}\.\d{4,}|\b(?:lat|latitude)\W{1,3}\d{1,2}\.\d{3}/i;
const STREET = [
  /\b\d{1,5}[a-z]?,? (?:[\p{L}\d.']+ ){1,4}(?:street|st|avenue|ave|road|rd|boulevard|blvd|lane|ln|drive|dr|court|ct|way|place|pl|terrace|square|parkway|pkwy|highway|hwy|circle|close)(?![\p{L}\d])/iu,
  /\p{L}(?:stra(?:ß|ss)e|str\.|weg|gasse|allee|platz|straat|laan|gatan|vej) \d{1,4}\b/iu,
  /\b\d{1,4},? (?:[Rr]u[ea]|avenue|boulevard|chemin|allée) |\b(?:[Cc]alle|[Aa]venida|Via|Viale|Rua) \p{Lu}[\p{L} ]+,? \d|\bP\.? ?O\.? Box \d/u,
];
const SECRETS = [
  /\beyJ[\w-]{8,}\.|\b(?:AKIA|ASIA)[A-Z\d]{16}\b|\bAIza[\w-]{30}|-----BEGIN [A-Z ]*PRIVATE KEY/,
  /\b(?:[srp]k[_-](?:live|test|proj|ant)[_-]|sk-|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|npm_|whsec_|tok_)[\w-]{10,}/,
  /\bBearer [\w.~+/-]{8,}|\bBasic (?=\w*[a-z][A-Z\d])[A-Za-z\d+/]{8,}|:\/\/[^\s/:@]+:[^\s/@]+@/,
  /(?:token|passw(?:or)?d|pwd|secret|api[_-]?key|signature|session_?id|auth)["']? ?[=:] ?["']?[^\s"'&]{4,}/i,
];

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
      (text.match(IPV6_OR_MAC) ?? []).some(isNetworkAddress),
  ],
  ['card or account numbers', (text) => (text.match(CARD) ?? []).some(passesLuhn) || IBAN.test(text)],
  ['identity details', (text) => NATIONAL_ID.test(text)],
  ['phone numbers', (text) => PHONE.test(text)],
  ['precise positions', (text) => POSITION.test(text)],
  ['street addresses', (text) => STREET.some((pattern) => pattern.test(text))],
  ["people's names", (text) => hasFullName(text) || HOME_FOLDER.test(text)],
];

/** The kind of personal data that a text holds anywhere in it, if it seems to hold any. */
export function personalKindOf(text: string): PersonalKind | undefined {
  return text.length < 6 ? undefined : DETECTORS.find(([, detects]) => detects(text))?.[0];
}

/** A quick test for an IPv4 or e-mail address, the commonest personal map keys. Every match contains a dot. */
export function isAddress(text: string): boolean {
  return isIPv4(text) || EMAIL.test(text);
}

export function isGivenName(word: string): boolean {
  return GIVEN_NAMES.has(word.toLowerCase());
}

function hasFullName(text: string): boolean {
  const pairs = text.matchAll(/(?<![\p{L}\d_])(\p{Lu}\p{L}+)(?=(,?) (?:\p{Lu}\.? )?(\p{Lu}[\p{L}']+))/gu);
  return pairs.some(([, first = '', comma, second = '']) => isGivenName(comma ? second : first));
}

function isNetworkAddress(text: string): boolean {
  return (isIPv6(text) && /\d/.test(text)) || /^(?:[\da-f]{2}:){5}[\da-f]{2}$/i.test(text);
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
