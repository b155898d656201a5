import { dump } from 'js-yaml';

// Text that no version of YAML takes for anything else, such as `orders#id` or `One row for each order.`
const PLAIN = /^(?!(?:true|false|null|yes|no|on|off|y|n)$)[a-z](?:[\w.,#/()'-]| (?![ #]|$)){0,500}$/i;
// A text that ends in blank lines is written with "|+", and what must follow it depends on the rest of the file.
const KEEPS_BLANK_LINES = /\|\d?\+\n/;

/**
 * YAML with keys in the order given, one line for each line of text, and no key whose value is undefined.
 * From the depth `flowLevel` on, a list or mapping takes one line.
 */
export function stringifyYaml(data: object, flowLevel = -1): string {
  const text = flowLevel < 0 ? blockOf(data, '') : '';
  return text === '' || KEEPS_BLANK_LINES.test(text) ? dumped(data, flowLevel) : text;
}

function dumped(data: object, flowLevel = -1): string {
  return dump(data, { flowLevel, lineWidth: -1, noRefs: true, skipInvalid: true, quoteStyle: 'double' });
}

/**
 * What js-yaml writes for a list or mapping, or "" to leave all of it to js-yaml. Choosing a style for each value is most of its
 * time, and an import writes several for every column, so it is given only the values that need the choice.
 */
function blockOf(data: unknown, indent: string): string {
  const inner = `${indent}  `;
  const byLibrary = (part: object): string => dumped(part).replace(/(?<=^|\n)(?=[^\n])/g, indent);
  let text = '';
  if (Array.isArray(data)) {
    for (const item of data) {
      if (item === undefined) return '';
      const written = isPlain(item) ? `${item}\n` : blockOf(item, inner).slice(inner.length);
      text += written ? `${indent}- ${written}` : byLibrary([item]);
    }
  } else if (data && Object.getPrototypeOf(data) === Object.prototype) {
    for (const [key, value] of Object.entries(data)) {
      if (value === undefined) continue;
      if (!isPlain(key)) return '';
      if (isPlain(value)) text += `${indent}${key}: ${value}\n`;
      else {
        const block = blockOf(value, inner);
        text += block ? `${indent}${key}:\n${block}` : byLibrary({ [key]: value });
      }
    }
  }
  return text;
}

function isPlain(value: unknown): boolean {
  return typeof value === 'boolean' || (typeof value === 'string' && PLAIN.test(value));
}
