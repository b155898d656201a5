/** `orderId`, `order_id` and `order.id` all give "order" and "id". */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2').replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** The last of `wordsOf`, or nothing. Every field's name is asked, and most are in snake case and need no splitting. */
export function lastWordOf(text: string): string {
  return /^([a-z\d_]*[a-z\d])?$/.test(text) ? text.slice(text.lastIndexOf('_') + 1) : (wordsOf(text).at(-1) ?? '');
}
