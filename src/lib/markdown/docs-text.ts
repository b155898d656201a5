import type { DocsFile } from '../../core/store/entity-file.ts';

/** A docs file with its front matter turned into blank lines, so that lines are numbered as in the file. */
export function docsText({ source, start }: DocsFile): string {
  return source.text.slice(0, start).replace(/[^\n]/g, '') + source.text.slice(start);
}
