import type { FieldProfile, ValuePattern, ValueShape, WithheldReason } from '../format/crawl.ts';
import { count } from '../model/text.ts';

const REASONS: Record<WithheldReason, string> = {
  personal: 'they may be personal',
  setting: 'samples are turned off',
  rare: 'each could be somebody’s own',
  scrubbed: 'they were sampled under a looser setting than today’s',
  size: 'the profile has no room for them',
};

const PATTERNS: Record<ValuePattern, string> = {
  uuid: 'UUIDs',
  url: 'URLs',
  email: 'e-mail addresses',
  date: 'dates',
  digits: 'digits',
  hex: 'hexadecimal',
  number: 'numbers',
  path: 'paths',
  json: 'JSON',
  word: 'single words',
  code: 'codes',
  text: 'free text',
};

export function withheldInWords(reason: WithheldReason): string {
  return `No values are shown, as ${REASONS[reason]}.`;
}

/** Such as "UUIDs, 36 characters" or "free text, usually 20 to 140 characters". */
export function shapeInWords({ pattern, minLength, maxLength }: ValueShape): string {
  const from = minLength === maxLength ? '' : `${minLength} to `;
  const length = maxLength !== undefined && `usually ${from}${count(maxLength, 'character')}`;
  return [pattern && PATTERNS[pattern], length].filter(Boolean).join(', ');
}

/** A rounded range is worded as bounds, so that nobody takes its ends for values. */
export function rangeInWords({ min, max, rounded }: Pick<FieldProfile, 'min' | 'max' | 'rounded'>): string {
  return rounded ? `within ${min} to ${max}`.replaceAll('T00:00:00Z', '') : `${min} to ${max}`;
}
