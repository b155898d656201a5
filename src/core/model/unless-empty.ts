/** Turns an empty list into undefined, so that its key is left out of YAML or JSON. */
export function unlessEmpty<List extends readonly unknown[]>(items: List): List | undefined {
  return items.length > 0 ? items : undefined;
}
