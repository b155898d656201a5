/** An address on the web, or of a mailbox. Nothing else that has a scheme becomes a link. */
export function isExternalUrl(url: string): boolean {
  return /^(https?:\/\/|mailto:|slack:\/\/)/i.test(url);
}

/** An address that runs code or carries a document. Browsers skip spaces and control characters in a scheme. */
export function isScriptUrl(url: string): boolean {
  return /^(javascript|vbscript|data):/i.test(url.replace(/[\s\p{Cc}]/gu, ''));
}
