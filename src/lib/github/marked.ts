/** Those whom the repository's owners have let in. */
export const INSIDERS = ['OWNER', 'MEMBER', 'COLLABORATOR'];

/** An issue or a comment. */
interface Post {
  readonly body?: string | null;
  readonly user: { readonly type?: string } | null;
  readonly author_association?: string;
}

/** The first line of a post, by which a later run knows it again. A stranger can type the same line, so theirs have none. */
export function markerOf({ body, user, author_association = '' }: Post): string | undefined {
  return user?.type === 'Bot' || INSIDERS.includes(author_association) ? body?.split(/\r?\n/, 1)[0] : undefined;
}
