import { personalKindOfName } from './names.ts';
import { isGivenName, type PersonalKind, personalKindOf } from './values.ts';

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
