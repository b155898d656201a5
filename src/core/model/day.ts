/**
 * Whether a text is a real day, written YYYY-MM-DD. Date parses 31 February as a day in March, so the result is
 * compared with the input.
 */
export function isDay(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.slice(0, 10) === text;
}

/** Today's date in UTC, so that a laptop and CI agree. */
export function today(): string {
  return new Date().toISOString().slice(0, 10);
}

/** A check's result is old once more days than this have passed. */
export const RECENT_DAYS = 7;

const DAY_MILLISECONDS = 24 * 60 * 60 * 1000;

/** Whether a time is later than a clock in the wrong time zone could explain. */
export function isInFuture(time: string): boolean {
  return Date.parse(time) - Date.now() > DAY_MILLISECONDS;
}

/** Whether a result of that day is old by now. Also runs in the browser. */
export function isOld(day: string | undefined): boolean {
  return day !== undefined && Date.parse(today()) - Date.parse(day) > RECENT_DAYS * DAY_MILLISECONDS;
}
