/** Text that is a link when there is somewhere to go. */
export interface Linked {
  readonly text: string;
  readonly href?: string | undefined;
}
