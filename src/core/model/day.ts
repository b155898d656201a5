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
