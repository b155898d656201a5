import { timeIn } from './profile/times.ts';

/** The ends of a range, as they are stored. */
export interface Range {
  readonly min: string;
  readonly max: string;
  readonly rounded?: true;
}

interface Evidence {
  readonly kind: 'integer' | 'number' | 'date' | 'timestamp';
  readonly distinct: number;
  /** The values that are stored anyway. */
  readonly stored: readonly string[];
}

/** -1 rounds down, and 1 up. */
type Direction = -1 | 1;
type TimeUnit = 'day' | 'month' | 'year' | 'decade';

const HALF_HOUR = 1_800_000;
const DAY = 86_400_000;
const YEAR = 365 * DAY;
const FEW_TIMES = 5;

/**
 * Moves each end strictly outward to a round value, so that nobody sent it: 52,340 to 200,000 becomes 50,000 to
 * 300,000. An end that is stored as a value stays. A range with an infinite end has no bounds.
 */
export function roundRange({ min, max }: Range, { kind, distinct, stored }: Evidence): Range | undefined {
  const isTime = kind === 'date' || kind === 'timestamp';
  const measure = isTime ? timeOf : exactNumber;
  if (!isTime && ![min, max].every((end) => Number.isFinite(Number(end)))) return undefined;
  const known = new Set(stored.map(measure));

  function bound(end: string, direction: Direction): string {
    if (known.has(measure(end))) return end;
    if (!isTime) return roundNumber(end, direction, kind === 'integer');
    const [first, last] = [Date.parse(min), Date.parse(max)];
    const time = roundTime(Date.parse(end), direction, unitFor(first, last, distinct));
    return new Date(time).toISOString().replace(kind === 'date' ? /T.*/ : '.000', '');
  }
  const [low, high] = [bound(min, -1), bound(max, 1)];
  return low === min && high === max ? { min, max } : { min: low, max: high, rounded: true };
}

function timeOf(text: string): number | string {
  const time = timeIn(Buffer.from(text), 0, Buffer.byteLength(text));
  return Number.isNaN(time) ? text : time;
}

/** Makes `1.0` equal to `1`, and keeps apart the integers that a double cannot. */
function exactNumber(text: string): number | string {
  const number = Number(text);
  return text.trim() !== '' && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : text;
}

/** To one significant digit. Integers go by tens at least, as "between 6 and 8" would give away a 7. */
function roundNumber(text: string, direction: Direction, isInteger: boolean): string {
  const value = Number(text);
  const exponent = Math.max(Number(value.toExponential().split('e')[1]), isInteger ? 1 : 0);
  let digit = Math.trunc(value / 10 ** exponent) - direction;
  while (Math.sign(Number(`${digit}e${exponent}`) - value) !== direction) digit += direction;
  return isInteger ? String(BigInt(digit) * 10n ** BigInt(exponent)) : String(Number(`${digit}e${exponent}`));
}

/** Dates, and times that are few or fall on midnight in some zone, may be dates of birth, and so go by years at least. */
function unitFor(first: number, last: number, distinct: number): TimeUnit {
  if (last - first > 10 * YEAR) return 'decade';
  const mayBeDates = distinct < FEW_TIMES || (first % HALF_HOUR === 0 && last % HALF_HOUR === 0);
  if (mayBeDates || last - first > 2 * YEAR) return 'year';
  return last - first > 60 * DAY ? 'month' : 'day';
}

function roundTime(time: number, direction: Direction, unit: TimeUnit): number {
  // A millisecond earlier, so that an end which is itself the start of a unit moves too.
  const date = new Date(direction < 0 ? time - 1 : time);
  const [year, month, next] = [date.getUTCFullYear(), date.getUTCMonth(), direction < 0 ? 0 : 1];
  date.setUTCHours(0, 0, 0, 0);
  if (unit === 'day') return date.getTime() + next * DAY;
  if (unit === 'month') return date.setUTCMonth(month + next, 1);
  return date.setUTCFullYear(unit === 'year' ? year + next : (Math.floor(year / 10) + next) * 10, 0, 1);
}
