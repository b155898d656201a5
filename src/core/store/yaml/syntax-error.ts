import type { YAMLException } from 'js-yaml';
import type { Finding } from '../../model/finding.ts';
import { LIMITS } from '../../model/limits.ts';
import { capitalize, quote } from '../../model/text.ts';
import { FILE_RULES } from '../rules.ts';
import type { SourceText } from '../source.ts';

const KEY_AND_VALUE = /^(\s*(?:- )?)([\w./-]+): +(\S.*?)\s*$/;

export function tooDeep(source: SourceText, offset: number): Finding {
  return {
    rule: FILE_RULES.limit,
    location: source.locate(offset),
    problem: `Lists and mappings nest deeper here than the limit of ${LIMITS.yamlDepth}.`,
    fix: 'Write deep fields as paths, such as "name: a.b.c".',
  };
}

export function putInQuotes(key: string, text: string): string {
  return `Put the text in quotes: ${key}: ${quote(text)}`;
}

/** The parser reports most mistakes as "bad indentation", so this looks at the line for the real cause. */
export function explainSyntaxError(source: SourceText, error: YAMLException): Finding {
  const offset = Math.min(error.mark?.position ?? 0, source.text.length);
  if (error.reason.startsWith('nesting exceeded')) return tooDeep(source, offset);
  const finding = (problem: string, fix: string, at = offset): Finding => ({
    rule: FILE_RULES.syntax,
    location: source.locate(at),
    problem,
    fix,
  });

  const conflict = source.text.search(/^<{7} /m);
  if (conflict >= 0)
    return finding('A git merge conflict starts here.', 'Resolve it and remove the markers.', conflict);

  const line = source.lineAt(offset);
  if (/^ *\t/.test(line))
    return finding('This line is indented with a tab, which YAML forbids.', 'Indent with spaces.');
  // A no-break space, or a colon with no space after it, parses as text and fails only on a later line.
  const before = source.text.slice(0, offset + source.restOfLine(offset).length);
  const oddIndent = before.search(/^ *[\u00a0\u3000]/m);
  if (oddIndent >= 0)
    return finding('This line is indented with a no-break or wide space.', 'Indent with ordinary spaces.', oddIndent);
  const colonWithoutSpace = [...before.matchAll(/(?<=^ *(?:- )?\w+):(?=[^\s/])/gm)].at(-1)?.index;
  if (colonWithoutSpace !== undefined && source.locate(offset).line - source.locate(colonWithoutSpace).line <= 1) {
    return finding('A key needs a space after its colon.', 'Add one.', colonWithoutSpace);
  }
  if (error.reason.includes('non-printable') || error.reason.includes('valid JSON character')) {
    return finding('There is a control character here.', 'Remove it.');
  }
  if (error.reason.includes('escape sequence') || error.reason.includes('hexadecimal')) {
    return finding('Between double quotes, a backslash starts an escape.', 'Double it, or use single quotes.');
  }
  if (/deficient indentation|unexpected end|missed comma/.test(error.reason)) {
    const opener = unclosedOpener(source, offset);
    if (opener !== undefined) {
      const mark = source.text.charAt(opener);
      return finding(`The ${mark} here is not closed.`, 'Close it, and indent any further lines of the value.', opener);
    }
  }

  const [, indent = '', key = '', value] = KEY_AND_VALUE.exec(line) ?? [];
  const failsInValue = source.locate(offset).column > indent.length + key.length + 1;
  if (value !== undefined && failsInValue) {
    const symbol = /^[[{].*?(?<=[[{,:] ?)([@`%][^,\]}]*)/.exec(value)?.[1];
    if (symbol !== undefined)
      return finding(
        `YAML reserves the first character of ${quote(symbol)}.`,
        'Remove it, or put that item in quotes.',
      );
    const cause = /^[^\w\s]/.test(value) ? `starts with ${quote(value.charAt(0))}` : 'holds a colon';
    return finding(`The value of ${quote(key)} ${cause}, which YAML reads as markup.`, putInQuotes(key, value));
  }
  return finding(
    `This is not valid YAML. ${capitalize(error.reason)}.`,
    'Check that this line and the one above are "key: value" or "- item", and line up with their neighbours.',
  );
}

/** The parser notices an open quote or bracket only on a later line. This finds the value that opened it. */
function unclosedOpener(source: SourceText, offset: number): number | undefined {
  const openers = [...source.text.slice(0, offset).matchAll(/(?<=^ *(?:- +)?(?:[\w./-]+: +)?)["'[{]/gm)];
  return openers.findLast(({ 0: mark, index }) => {
    const closer = { '[': ']', '{': '}' }[mark] ?? mark;
    return !source.restOfLine(index + 1).includes(closer);
  })?.index;
}
