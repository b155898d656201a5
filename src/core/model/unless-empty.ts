/** For a key that is left out when it has nothing to list. */
export function unlessEmpty<List extends readonly unknown[]>(items: List): List | undefined {
  return items.length > 0 ? items : undefined;
}
