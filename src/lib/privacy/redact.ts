import { personalKindOf } from './values.ts';

const QUOTED_WORD_OR_NUMBER = /'[^'\n]{6,200}'|"[^"\n]{6,200}"|[+(]?\d[\d ().-]{7,30}\d(?![\w@])|[^\s'"(),;<>]{6,}/g;
// A longer word is withheld unchecked. No address or key is this long, and the detectors are meant for short values.
const LONGEST_WORD = 2000;

/** Replaces the quoted values, words and numbers in code or prose that look like personal data or secrets. */
export function redact(text: string): string {
  return text.replace(QUOTED_WORD_OR_NUMBER, (piece) => {
    if (/^[a-z_]+$/.test(piece) && piece.length < 14) return piece;
    return piece.length > LONGEST_WORD || personalKindOf(piece) ? '[withheld]' : piece;
  });
}

/** Redacts only the string literals of SQL, so that the result is still valid SQL. */
export function redactLiterals(sql: string): string {
  return sql.replace(/(?<=')[^'\n]*(?=')/g, (text) =>
    text.length <= LONGEST_WORD && personalKindOf(text) ? '[withheld]' : text,
  );
}
