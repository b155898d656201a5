// Escapes text from a catalog or a model for the body of a pull request, an issue or a comment.

/** GitHub refuses a body of over 65,536 characters. This leaves room for the lines that are added around one. */
const LONGEST_BODY = 60_000;

// GitHub finds mentions, issue numbers, emoji and URLs after it has undone escapes, so those are broken up with a
// zero-width space instead.
const LINKED_AFTER = /[@#]|gh(?=-\d)|www(?=\.)|:(?=\S)/gi;
const ZERO_WIDTH_SPACE = '\u200b';

/** Text on one line that shows as typed: it has no markup, links nothing and mentions nobody. Safe in a table. */
export function plain(text: string): string {
  return oneLine(text)
    .replace(LINKED_AFTER, `$&${ZERO_WIDTH_SPACE}`)
    .replace(/[\\`*_~[\]<>&|$#]|^[-+=]|(?<=^\d+)[.)]/g, '\\$&');
}

/** A name as inline code, in which GitHub mentions and links nothing. Safe in a table. */
export function code(text: string): string {
  const line = oneLine(text);
  // A `|` in inline code needs a backslash inside a table and none outside, so such a name is shown as plain text.
  return line === '' || /[`|]/.test(line) ? plain(line) : `\`${line}\``;
}

/** Lines of text in a fence that they cannot close. */
export function codeBlock(text: string, language = ''): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** `label` is Markdown already. Anything but a web address gives the label alone. */
export function link(label: string, url: string): string {
  const address = URL.parse(url);
  if (!address || !/^https?:$/.test(address.protocol)) return label;
  const escaped = address.href.replace(/[\s()<>|\\`]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
  return `[${label}](${escaped})`;
}

/** The cells are Markdown already. */
export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Joins as many whole blocks as fit in a body. `more` is given the number left out, and returns the closing line. */
export function fitBody(blocks: readonly string[], more: (left: number) => string, limit = LONGEST_BODY): string {
  const whole = blocks.join('\n\n');
  if (whole.length <= limit) return whole;
  let room = limit - more(blocks.length).length;
  const fitting = blocks.findIndex((block) => {
    room -= block.length + 2;
    return room < 0;
  });
  return [...blocks.slice(0, fitting), more(blocks.length - fitting)].join('\n\n');
}

function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, ' ').trim();
}

/** The author associations that GitHub gives to the repository's owners, members and collaborators. */
export const TRUSTED_ASSOCIATIONS = ['OWNER', 'MEMBER', 'COLLABORATOR'];

/** An issue or a comment. */
interface Post {
  readonly body?: string | null;
  readonly user: { readonly type?: string } | null;
  readonly author_association?: string;
}

/**
 * The first line of a post, by which a later run recognises it. Anyone can type the same line, so the result is
 * undefined unless the author is a bot or has a trusted association.
 */
export function markerOf({ body, user, author_association = '' }: Post): string | undefined {
  return user?.type === 'Bot' || TRUSTED_ASSOCIATIONS.includes(author_association)
    ? body?.split(/\r?\n/, 1)[0]
    : undefined;
}
