import type { Step } from '../../core/model/field-path.ts';
import { hintInName, type NameHint, namesIn, type PersonalKind, personalKindOfName } from './names.ts';
import { shapeOf } from './shape.ts';
import { isGivenName, isJsonText, personalKindOf, personalKindOfEvent, personalKindOfThing } from './values.ts';
import { hasEverydayWord, isSetting } from './vocabulary.ts';

export interface Screening {
  /** Why the field seems personal, if it does. */
  readonly suspicion: string | undefined;
  /** Whether the field is treated as personal, in which case none of its values are stored. */
  readonly isPersonal: boolean;
  /** Whether a value of the field may be stored. */
  allows(value: Screenable): boolean;
}

interface ScreenedField {
  readonly steps: readonly Step[];
  /** In a list of name and value pairs, the names that this field holds the values of. */
  readonly labels: readonly Screenable[];
  readonly isBuild: boolean;
}

interface CountedValue extends Screenable {
  /** How many times it was sent. */
  readonly count: number;
}

const THING =
  /(?:^| )(?:city|town|region|state|county|country|island|station|airport|venue|brand|make|manufacturer|product|font|voice|theme)(?: ?name)?$/;
const EVENT = /(?:^| )(?:event|action|activity|type)(?: ?name)?$/;
const VERSION = /(?:^| )(?:version|ver|build|release|firmware|revision|sdk)(?: |$)/;
const MOST_CHOICES = 12;

type KindTest = 'kind' | `kindAmong${'Versions' | 'Things' | 'Events'}`;

/** Decides which values of a field may be stored. `override` is the catalog's `personal` setting for it, if any. */
export function screenField(
  { steps, labels, isBuild }: ScreenedField,
  sample: readonly CountedValue[],
  override: boolean | undefined,
): Screening {
  const [name = '', parent = ''] = namesIn(steps);
  const test = isBuild ? 'kindAmongVersions' : kindTestFor(name === 'name' ? `${parent} name` : name);
  const kindOf = (value: Screenable): PersonalKind | undefined => trait(value, test);

  const informative = sample.filter((value) => !isTrivialValue(value));
  const hint = hintInName(steps);
  const isAllSettings = sample.length > 0 && informative.every((value) => trait(value, 'isSetting'));
  const byOwnName = hint && !areHarmlessChoices(informative, hint) ? hint.kind : undefined;
  const byName = isAllSettings
    ? undefined
    : (byOwnName ?? labels.map((label) => trait(label, 'kindAsLabel')).find(Boolean));
  const hasNames = test !== 'kindAmongThings' && areNames(informative, name);
  const byValues = dominantKind(informative, kindOf) ?? (hasNames ? "people's names" : undefined);
  const suspicion = byValues ? `its values look like ${byValues}` : byName && `its name suggests ${byName}`;
  if (override ?? suspicion) return { suspicion, isPersonal: true, allows: () => false };
  // `personal: false` allows only the kind of data that the field was suspected of. A stray value of another personal
  // kind is still never stored. Nor is JSON, whose parts have not been screened as the fields that they are.
  return {
    suspicion,
    isPersonal: false,
    allows: (value) => !trait(value, 'isJson') && [undefined, byValues ?? byName].includes(kindOf(value)),
  };
}

function kindTestFor(name: string): KindTest {
  if (VERSION.test(name)) return 'kindAmongVersions';
  if (THING.test(name)) return 'kindAmongThings';
  return EVENT.test(name) ? 'kindAmongEvents' : 'kind';
}

/**
 * Whether values that recur show that a name has its harmless meaning: `zip` holds "gzip", or `login` holds "google".
 * Being few is not enough, as two surnames are few.
 */
function areHarmlessChoices(sample: readonly CountedValue[], { isFigure, isAmbiguous }: NameHint): boolean {
  if (sample.length === 0 || usesOf(sample) < 2 * sample.length) return false;
  if (isFigure) return sample.length <= MOST_CHOICES && sample.every((value) => trait(value, 'isWord'));
  return isAmbiguous && sample.filter((value) => trait(value, 'isEveryday')).length > sample.length / 3;
}

function usesOf(values: readonly CountedValue[]): number {
  return values.reduce((sum, { count }) => sum + count, 0);
}

/** The kind of personal data that most records, or a good share of the distinct values, hold. Strays do not count. */
function dominantKind(
  sample: readonly CountedValue[],
  kindOf: (value: Screenable) => PersonalKind | undefined,
): PersonalKind | undefined {
  for (const [kind, values] of Map.groupBy(sample, kindOf)) {
    const isRegular = values.length >= 5 && values.length >= sample.length / 4;
    if (kind && (isRegular || usesOf(values) > usesOf(sample) / 2)) return kind;
  }
  return undefined;
}

// The list of given names is short, so it is enough that most values are shaped like names and some are on the list.
function areNames(sample: readonly CountedValue[], key: string): boolean {
  const shaped = sample.filter((value) => trait(value, 'isNameShaped'));
  const known = shaped.filter((value) => trait(value, 'hasGivenName'));
  const least = /^names?$/i.test(key) ? 1 : 2;
  return shaped.length >= sample.length * 0.7 && known.length >= Math.max(least, sample.length * 0.1);
}

/** The tests that are run on a value's text to decide whether its field is personal. */
const TRAIT_TESTS = {
  kind: personalKindOf,
  /** In a field of versions, 1.2.3.4 is not an IP address. */
  kindAmongVersions: (text: string) => personalKindOf(text.replace(/\d+(\.\d+){3}/g, '')),
  kindAmongThings: personalKindOfThing,
  kindAmongEvents: personalKindOfEvent,
  /** The kind that the text suggests when it is the key of a pair such as `{key: 'phone', value: …}`. */
  kindAsLabel: (text: string): PersonalKind | undefined => personalKindOfName([{ key: text }]),
  isNameShaped: (text: string) => /^\p{Lu}[\p{L}'.-]+(,? \p{L}[\p{L}'.-]*){0,3}$/u.test(text) && !hasEverydayWord(text),
  hasGivenName: (text: string) => text.split(/,? /).some(isGivenName),
  isSetting,
  /** A digit makes "welcome1" a password, and not a word. */
  isEveryday: (text: string) => /^[\p{L} _./-]+$/u.test(text) && hasEverydayWord(text),
  isWord: (text: string) => /^\p{L}[\p{L} _-]*( \d\d?)?$/u.test(text),
  isJson: isJsonText,
  isCode: (text: string) => /^0\d+$/.test(text),
  shape: shapeOf,
};

/** The results of those tests. A shard stores them in place of a withheld value, so that the merge can screen it. */
export type Traits = { readonly [Name in keyof typeof TRAIT_TESTS]?: ReturnType<(typeof TRAIT_TESTS)[Name]> };

export interface Screenable {
  /** Empty when it is withheld. */
  readonly text: string;
  readonly withheld?: { readonly shard: number; readonly traits: Traits };
}

export function trait<Name extends keyof Traits>({ text, withheld }: Screenable, name: Name): Traits[Name] {
  return withheld ? withheld.traits[name] : (TRAIT_TESTS[name](text) as Traits[Name]);
}

export function traitsOf(text: string): Traits {
  const results = Object.entries(TRAIT_TESTS).map(([name, test]) => [name, test(text)]);
  return Object.fromEntries(results.filter(([, result]) => result)) as Traits;
}

/** Whether a value is empty or a yes or no, and so is not personal whatever its field is called. */
export function isTrivialValue({ text, withheld }: Screenable): boolean {
  return !withheld && /^(|true|false|yes|no)$/i.test(text);
}
