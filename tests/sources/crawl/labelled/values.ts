/** Makers of invented values. Each takes `draw`, which gives a seeded whole number below its argument. */

export function drawFrom(seed) {
  let state = [...seed].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619), 2166136261);
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

const SYLLABLES = 'ba dra fen gor hal ith jun kov lem mir nal osk pra quin rud sef tov ulm vik wen yar zel'.split(' ');
const CLASSES = { '#': '0123456789', '^': 'ABCDEFGHJKLMNPRSTUVWXYZ', '%': '0123456789abcdef' };
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const word = (draw) => Array.from({ length: 5 }, () => SYLLABLES[draw(SYLLABLES.length)]).join('');

export const among = (list) => (draw) => list[draw(list.length)];
export const between = (low, high) => (draw) => low + draw(high - low + 1);
export const decimal = (low, high, places) => (draw) =>
  Number((low + draw((high - low) * 10 ** places) / 10 ** places).toFixed(places));

/** `#` is a digit, `^` a capital, `%` a hex digit, `{w}` a word and `{N}` a name. */
export const like = (pattern) => (draw) =>
  pattern.replace(/[#^%]|\{[wN]\}/g, (mark) => {
    if (mark in CLASSES) return among(CLASSES[mark])(draw);
    return mark === '{w}' ? word(draw) : capital(word(draw));
  });

export const day = (from, to) => (draw) =>
  new Date(Date.UTC(from, 0, 1 + draw((to - from) * 365))).toISOString().slice(0, 10);
export const moment = (draw) => new Date(Date.UTC(2025, 2, 1, 0, 0, draw(2_000_000))).toISOString();
export const uuid = like('%%%%%%%%-%%%%-4%%%-a%%%-%%%%%%%%%%%%');
export const name = like('{N}');
export const fullName = like('{N} {N}');
export const email = like('{w}.{w}@example.org');
export const ip = (draw) => `${11 + draw(100)}.${draw(256)}.${draw(256)}.${1 + draw(250)}`;
export const sentence = (draw) =>
  like(
    among([
      'my sister {N} is in hospital so I missed it',
      'please ring {N} about the divorce papers',
      'I moved in with {N} after losing my job',
      '{N} said the new tablets make her dizzy',
    ])(draw),
  )(draw);
