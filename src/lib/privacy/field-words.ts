import { wordsOf } from '../../core/model/text.ts';
import { hasEverydayWord } from './vocabulary.ts';

// Words that the names of fields and events are made of. A name that has none may still be schema: this list only ever
// speaks for a name, and never against it. Words that are mostly somebody's name, such as "mark", are left out.
const FIELD_WORDS = new Set(
  `access account action active activity ad add address admin after age agent alert allow alt amount answer api app
  area arg article at attempt attribute audio auth author auto available average avg back background badge balance
  banner base batch battery before begin beta billing bit block body bonus book bottom box brand browser bucket buffer
  build business button buy byte cache call campaign cancel capacity card carrier cart case category cause change
  channel charge chat check checkout child city class click client close cluster code color colour column comment commit
  company complete config confirm connection consent contact content context control conversion cost count country
  coupon cpu create credit currency current cursor custom customer daily dark data database date day debug default delay
  delete delivery depth desc description desktop destination detail device direction disable discount disk display
  distance document domain done download draft due duration edit element email enable end engine entity entry env
  environment error event exit experiment expire export external fail failure feature fee feed field file filter finish
  first flag folder follow font form format frame free frequency from full game goal grade group has hash header height
  help hidden high history home host hour http icon id image import impression in index info initial input install
  interval invite invoice ip is issue item job key kind label language last latency launch layout left length level
  library like limit line link list live load local locale location lock log login logout low main manager margin max
  media medium member memory menu message meta method metric min minute mobile mode model module month ms name network
  new next node note notification num number object off offer offset old on online open operation option order org
  origin os other out output owner package page param parent path pause payload payment pending percent period phase
  phone photo place plan platform play player point policy port position post premium prev preview previous price
  primary priority private process product profile progress project promo property protocol provider public purchase
  push qty quality quantity query question queue range rank rate rating ratio raw read reason receive record ref
  referrer refund region release remote remove reply report request require reset resolution resource response result
  retry return revenue review right role room route row rule run sale save scale schema scope score screen scroll search
  second section seek segment select send sent sequence server service session set setting share shipping shop show
  shown side sign signup site size skip sku sms sort source speed stage start state status step stock stop storage store
  stream style sub subject submit subscription success sum summary support swipe sync system tab table tag tap target
  task tax team temp template term test text theme thread tier time timeout timestamp timezone title to token top topic
  total trace track transaction trial trigger ts type unit update upgrade upload uri url usage use user utm valid value
  variant vendor verify version video view visible visit volume warning watch web week weight width wifi window word
  work write x y year z zone zoom`.split(/\s+/),
);

/** Whether a word in lower case is one that schemas use, as it is or with an ending, as in `retries` and `stopped`. */
export function isFieldWord(word: string): boolean {
  const bare = word.replace(/\d{1,2}$/, '');
  const stem = bare.replace(/(?<=..)(ies|ied|es|ed|ing|s)$/, '');
  const forms = stem === bare ? [] : [stem, `${stem}e`, `${stem}y`, stem.replace(/(.)\1$/, '$1')];
  return [bare, ...forms].some((form) => FIELD_WORDS.has(form));
}

/** Whether a name has a word that schemas use. One letter counts only alone, as it may be an initial. */
export function hasFieldWord(name: string): boolean {
  return (
    hasEverydayWord(name) || wordsOf(name).some((word) => (word.length > 1 || name.length === 1) && isFieldWord(word))
  );
}

export function hasOnlyFieldWords(name: string): boolean {
  const words = wordsOf(name);
  return words.length > 0 && words.every(isFieldWord);
}
