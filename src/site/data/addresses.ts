/** Some people's git name is their e-mail address, and a commit's subject may hold one. */
export function withoutAddresses(text: string): string {
  return text.replace(/(?<=\S)@[\w-]+(\.[\w-]+)*\.[a-z]{2,}/gi, '@…');
}
