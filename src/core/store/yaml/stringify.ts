import { dump } from 'js-yaml';

/**
 * YAML with keys in the order given, one line for each line of text, and no key whose value is undefined.
 * From the depth `flowLevel` on, a list or mapping takes one line.
 */
export function stringifyYaml(data: object, flowLevel = -1): string {
  return dump(data, { flowLevel, lineWidth: -1, noRefs: true, skipInvalid: true, quoteStyle: 'double' });
}
