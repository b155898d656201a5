/** Hides the domain of e-mail addresses, which a git name or a commit's subject may hold: `a@b.com` becomes `a@…`. */
export function withoutAddresses(text: string): string {
  return text.replace(/(?<=\S)@[\w-]+(\.[\w-]+)*\.[a-z]{2,}/gi, '@…');
}
