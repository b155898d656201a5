import type { Step } from '../../core/model/field-path.ts';
import { wordsOf } from '../../core/model/text.ts';
import { personalKindOfName } from './names.ts';
import { isGivenName, type PersonalKind, personalKindOf } from './values.ts';

export interface Screening {
  /** Why the field seems personal, if it does. */
  readonly suspicion: string | undefined;
  /** Whether nothing of it may be stored. */
  readonly isPersonal: boolean;
  /** Whether a value of the field may be stored. */
  allows(value: Screenable): boolean;
}

interface Subject {
  readonly steps: readonly Step[];
  /** In a list of name and value pairs, the names that this field holds the values of. */
  readonly labels: readonly Screenable[];
  readonly isBuild: boolean;
}

interface CountedValue extends Screenable {
  /** How many times it was sent. */
  readonly count: number;
}

const PLACE = /(city|town|region|state|county|country|island|station)(_?name)?$/i;
const VERSION_WORDS = new Set(['version', 'ver', 'build', 'release', 'firmware', 'revision', 'sdk']);

/** Decides what of a field may be stored. `ruling` is what people have said about it being personal. */
export function screenField(
  { steps, labels, isBuild }: Subject,
  sample: readonly CountedValue[],
  ruling: boolean | undefined,
): Screening {
  const key = steps.findLast((step) => typeof step === 'object')?.key ?? '';
  const isVersion = isBuild || wordsOf(key).some((word) => VERSION_WORDS.has(word));
  const kindOf = (value: Screenable): PersonalKind | undefined =>
    trait(value, isVersion ? 'kindAmongVersions' : 'kind');

  const telling = sample.filter((value) => !isBland(value));
  const byName =
    sample.length > 0 && telling.length === 0
      ? undefined
      : (personalKindOfName(steps) ?? labels.map((label) => trait(label, 'kindAsLabel')).find(Boolean));
  const byValues = dominantKind(telling, kindOf) ?? (areNames(telling, key) ? "people's names" : undefined);
  const suspicion = byValues ? `its values look like ${byValues}` : byName && `its name suggests ${byName}`;
  if (ruling ?? suspicion) return { suspicion, isPersonal: true, allows: () => false };
  // People may clear what the field was suspected of. A stray value of another kind is still never stored.
  return { suspicion, isPersonal: false, allows: (value) => [undefined, byValues ?? byName].includes(kindOf(value)) };
}

/** A kind that is the field's purpose or a regular part of it, as opposed to a stray. */
function dominantKind(
  sample: readonly CountedValue[],
  kindOf: (value: Screenable) => PersonalKind | undefined,
): PersonalKind | undefined {
  const uses = (values: readonly CountedValue[]): number => values.reduce((sum, { count }) => sum + count, 0);
  for (const [kind, values] of Map.groupBy(sample, kindOf)) {
    const isRegular = values.length >= 5 && values.length >= sample.length / 4;
    if (kind && (isRegular || uses(values) > uses(sample) / 2)) return kind;
  }
  return undefined;
}

// The list of given names is short, so a field of names shows as name-shaped values of which some are on it.
function areNames(sample: readonly CountedValue[], key: string): boolean {
  if (PLACE.test(key)) return false;
  const shaped = sample.filter((value) => trait(value, 'isNameShaped'));
  const known = shaped.filter((value) => trait(value, 'hasGivenName'));
  const least = /^names?$/i.test(key) ? 1 : 2;
  return shaped.length >= sample.length * 0.7 && known.length >= Math.max(least, sample.length * 0.1);
}

/** What a value's text is asked, in judging whether its field is personal. */
const QUESTIONS = {
  kind: personalKindOf,
  /** 1.2.3.4 is no address in a field of versions. */
  kindAmongVersions: (text: string) => personalKindOf(text.replace(/\d+(\.\d+){3}/g, '')),
  /** What it suggests as the key of a pair such as `{key: 'phone', value: …}`. */
  kindAsLabel: (text: string): PersonalKind | undefined => personalKindOfName([{ key: text }]),
  isNameShaped: (text: string) => /^\p{Lu}[\p{L}'.-]+(,? \p{L}[\p{L}'.-]*){0,3}$/u.test(text),
  hasGivenName: (text: string) => text.split(/,? /).some(isGivenName),
  isCode: (text: string) => /^0\d+$/.test(text),
};

/** The answers. They let a merge judge a value that its shard withheld. */
export type Traits = { readonly [Name in keyof typeof QUESTIONS]?: ReturnType<(typeof QUESTIONS)[Name]> };

export interface Screenable {
  /** Empty when it is withheld. */
  readonly text: string;
  readonly withheld?: { readonly shard: number; readonly traits: Traits };
}

export function trait<Name extends keyof Traits>({ text, withheld }: Screenable, name: Name): Traits[Name] {
  return withheld ? withheld.traits[name] : (QUESTIONS[name](text) as Traits[Name]);
}

export function traitsOf(text: string): Traits {
  const answers = Object.entries(QUESTIONS).map(([name, ask]) => [name, ask(text)]);
  return Object.fromEntries(answers.filter(([, answer]) => answer)) as Traits;
}

/** A value that says nothing of anyone, whatever its field is called. */
export function isBland({ text, withheld }: Screenable): boolean {
  return !withheld && /^(|true|false|yes|no)$/i.test(text);
}
