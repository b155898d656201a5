import { z } from 'zod';

// The pieces that DataHub's YAML formats are made of.

/** A boolean is spelled as DataHub stores it, which is Python's way. */
export const text = z.preprocess((value) => {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'number' ? String(value) : value;
}, z.string());

export const optionalText = text.optional();

export const flag = z
  .preprocess(
    (value) => (/^(yes|no|on|off|true|false)$/i.test(String(value)) ? /^(y|on|t)/i.test(String(value)) : value),
    z.boolean(),
  )
  .optional();

export function oneOrMany<Item extends z.ZodType>(item: Item) {
  return z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item));
}

export const texts = oneOrMany(text).optional();

/** One of `words`, in any letter case. */
export function word(words: readonly string[]) {
  const spelled = (value: unknown): unknown =>
    words.find((known) => known.toLowerCase() === String(value).toLowerCase());
  return z.preprocess((value) => spelled(value) ?? value, z.enum(words));
}
