import { COLON, DOT, MINUS, PLUS } from '../../../lib/records/json/bytes.ts';

const DAYS_IN_MONTH = [0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAY_MILLISECONDS = 86_400_000;

export const DATE_LENGTH = 10;

/** Reads two digits as a number. Anything else gives NaN, which carries through to the final result. */
function pair(bytes: Buffer, at: number): number {
  const tens = (bytes[at] as number) - 48;
  const ones = (bytes[at + 1] as number) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN;
}

// Years are counted from March, which puts the leap day last.
function daysSinceEpoch(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const dayOfYear = Math.floor((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) + day - 1;
  return years * 365 + Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400) + dayOfYear - 719_468;
}

/** An ISO 8601 date or time as milliseconds since 1970, or NaN. A time with no zone is taken as UTC. */
export function timeIn(bytes: Buffer, start: number, end: number): number {
  if (end - start < DATE_LENGTH || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return Number.NaN;
  const month = pair(bytes, start + 5);
  const day = pair(bytes, start + 8);
  if (!(day >= 1 && day <= (DAYS_IN_MONTH[month] ?? 0))) return Number.NaN;
  const date = daysSinceEpoch(pair(bytes, start) * 100 + pair(bytes, start + 2), month, day) * DAY_MILLISECONDS;
  return end - start === DATE_LENGTH ? date : date + timeOfDay(bytes, start + DATE_LENGTH, end);
}

function timeOfDay(bytes: Buffer, from: number, end: number): number {
  if (end - from < 6 || (bytes[from] !== 84 && bytes[from] !== 32) || bytes[from + 3] !== COLON) return Number.NaN;
  const hours = pair(bytes, from + 1);
  const minutes = pair(bytes, from + 4);
  if (!(hours < 24 && minutes < 60)) return Number.NaN;
  let time = (hours * 60 + minutes) * 60_000;
  let at = from + 6;
  if (at + 3 <= end && bytes[at] === COLON) {
    time += pair(bytes, at + 1) * 1000;
    at += 3;
    if (at < end && bytes[at] === DOT) {
      for (
        let worth = 100;
        ++at < end && (bytes[at] as number) >= 48 && (bytes[at] as number) <= 57;
        worth = (worth / 10) | 0
      ) {
        time += ((bytes[at] as number) - 48) * worth;
      }
    }
  }
  return time - zoneOffset(bytes, at, end);
}

function zoneOffset(bytes: Buffer, from: number, end: number): number {
  if (from === end || (from + 1 === end && bytes[from] === 90)) return 0;
  const at = bytes[from] === 32 ? from + 1 : from;
  const length = end - at;
  if (bytes[at] !== PLUS && bytes[at] !== MINUS) return bytes.toString('latin1', at, end) === 'UTC' ? 0 : Number.NaN;
  if (length !== 3 && length !== 5 && !(length === 6 && bytes[at + 3] === COLON)) return Number.NaN;
  const minutes = pair(bytes, at + 1) * 60 + (length === 3 ? 0 : pair(bytes, end - 2));
  return (bytes[at] === PLUS ? minutes : -minutes) * 60_000;
}
