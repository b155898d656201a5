import {
  applyEdits,
  findNodeAtLocation,
  getNodeValue,
  type JSONPath,
  modify,
  type Node,
  type ParseError,
  parseTree,
  stripComments,
} from 'jsonc-parser';

export type JsonAddition = readonly [path: JSONPath, value: unknown];

const BOM = '\ufeff';

function parseObject(text: string): Node | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(text.replace(BOM, ' '), errors, { allowTrailingComma: true });
  return errors.length === 0 && root?.type === 'object' ? root : undefined;
}

export function valueInJson(text: string, path: JSONPath): unknown {
  const root = parseObject(text);
  const node = root && findNodeAtLocation(root, path);
  return node && getNodeValue(node);
}

/**
 * Adds the values that are absent, keeping the file's comments, indentation and line ends.
 * Returns undefined when the file is not an object that they fit into.
 */
export function addToJson(original: string, additions: readonly JsonAddition[]): string | undefined {
  const bom = original.startsWith(BOM) ? BOM : '';
  let text = original.slice(bom.length).trim() === '' ? '{}\n' : original.slice(bom.length);
  if (!parseObject(text)) return undefined;
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length };
  // Added at the end, a key would come between the last one and the comment on its line.
  const getInsertionIndex = stripComments(text) === text ? undefined : () => 0;
  for (const [path, value] of additions) {
    if (!canHold(valueInJson(text, path.slice(0, -1)), path.at(-1))) return undefined;
    if (valueInJson(text, path) === undefined)
      text = applyEdits(text, modify(text, path, value, { formattingOptions, getInsertionIndex }));
  }
  return bom + text;
}

/** A key needs an object and a position an array. A holder that is missing will be made. */
function canHold(holder: unknown, step: string | number | undefined): boolean {
  if (holder === undefined) return true;
  return typeof holder === 'object' && holder !== null && Array.isArray(holder) === (typeof step === 'number');
}
