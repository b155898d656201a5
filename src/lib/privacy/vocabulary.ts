import { wordsOf } from '../../core/model/text.ts';

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

/** What a switch, a preference or a check can be set to. Nobody is called so. */
const SETTINGS = setOf(
  `0 1 y n t f on off yes no true false ja nein oui non si none null na unknown other not set unset missing present absent
  empty enabled disabled active inactive granted denied allowed blocked restricted accepted declined rejected required
  optional valid invalid verified unverified confirmed unconfirmed pending sent delivered bounced opened subscribed
  unsubscribed opt opted in out ok success succeeded failure failed error expired changed unchanged provided skipped
  available unavailable match mismatch redacted hidden masked always never sometimes often rarely hourly daily weekly
  monthly yearly instant weak medium precise approximate coarse public private personal work billing shipping primary
  secondary all essential necessary`,
);

/** What the screens, actions and ways of signing in of an app are called. Common surnames are left out. */
const APP_WORDS = setOf(
  `about account activity ad alert app article assistant banner basket bot browse button calendar campaign card cart
  catalog category chat checkout click confirmation contact content controller dashboard detail details dialog discover
  download edit editor event explore faq favorites feature feed filter flow form fragment gallery help history home inbox
  index intro item landing launch library link list login logout main map menu message messages modal mode news
  notification notifications offer onboarding order orders overview payment paywall plan player playlist popup
  preferences pricing product products profile promo purchase register report reports request reset results review screen
  search session settings share shop signin signup splash start stats store submit subscription summary support tab tap
  terms trial tutorial update upgrade upload video view volume wallet welcome widget wishlist
  android anonymous apple basic bearer biometric desktop email facebook github google guest ios ldap linkedin magic
  microsoft mobile oauth oidc okta otp passkey password phone saml sms social sso tablet twitter web`,
);

// Names such as Ahmed, Saeed, Alfred and Javed end like a participle, so those endings count only in known verbs.
const PARTICIPLE =
  /^(?:[a-z]{3,}[^aeomrv]ed|(?:sha|ente|orde|registe|trigge|rende|answe|clea|expi|delive)red|(?:sa|mo|remo|recei|appro|sol|resol)ved|(?:confir|resu|rena|clai|redee|strea)med|added|used|shown|seen|sent|paid|sold|built|given|taken|chosen|hidden|begun|done)$/;

/** Whether a text is made only of words such as "on", "denied" or "weekly". */
export function isSetting(text: string): boolean {
  const words = wordsOf(text);
  return words.length > 0 && words.every((word) => SETTINGS.has(word)) && !/\d\W+\d/.test(text);
}

/** Whether a text has a word that belongs to software and not to a person, as "Promo" and "Opened" do. */
export function hasEverydayWord(text: string): boolean {
  return wordsOf(text).some(
    (word) => APP_WORDS.has(word) || (word.length > 3 && SETTINGS.has(word)) || isParticiple(word),
  );
}

/** Whether a word in small letters says that something happened. */
export function isParticiple(word: string): boolean {
  return PARTICIPLE.test(word);
}
