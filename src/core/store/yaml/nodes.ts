/** YAML as it was typed: every scalar is text, aliases are followed, and each node knows where it starts. */
export type YamlNode = YamlScalar | YamlList | YamlMapping;

export interface YamlScalar {
  readonly type: 'scalar';
  readonly offset: number;
  readonly end: number;
  readonly text: string;
  /** Written without quotes or a block marker. */
  readonly plain: boolean;
}

export interface YamlList {
  readonly type: 'list';
  readonly offset: number;
  readonly items: YamlNode[];
}

export interface YamlMapping {
  readonly type: 'mapping';
  readonly offset: number;
  /** Written in braces. */
  readonly flow: boolean;
  readonly entries: Map<string, YamlEntry>;
}

export interface YamlEntry {
  readonly key: YamlScalar;
  readonly value: YamlNode;
}

export function isBlank(node: YamlNode): boolean {
  return node.type === 'scalar' && node.plain && node.text === '';
}

export function childOf(node: YamlNode | undefined, step: string): YamlNode | undefined {
  if (node?.type === 'list') return node.items[Number(step)];
  return node?.type === 'mapping' ? node.entries.get(step)?.value : undefined;
}

export function scalarAt(mapping: YamlMapping, key: string): YamlScalar | undefined {
  const node = childOf(mapping, key);
  return node?.type === 'scalar' ? node : undefined;
}

/** Every mapping at or below `root`, by its offset. */
export function mappingsByOffset(root: YamlNode, found = new Map<number, YamlMapping>()): Map<number, YamlMapping> {
  if (root.type === 'list') for (const item of root.items) mappingsByOffset(item, found);
  if (root.type === 'mapping') {
    found.set(root.offset, root);
    for (const { value } of root.entries.values()) mappingsByOffset(value, found);
  }
  return found;
}
