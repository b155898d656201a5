import { sep } from 'node:path';
import { personalKindOf } from '../privacy/values.ts';
import type { PartitionValue } from './block.ts';

// dt=2026-01-01, or the 2026/01/01/00 that Firehose writes.
const PARTITION_FOLDER = /^[^=]+=|^\d+([-_T]\d+)*$/;
// Hive escapes "=" in a value, so a name with a second one is something else, such as base64.
const NAME_AND_VALUE = /^([\p{L}_][^=]*)=([^=]+)$/u;
const NULLS = ['__HIVE_DEFAULT_PARTITION__', 'NULL'];
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
// In `month=09` the zero is padding. In `zip=01234` it belongs to a code.
const PART_OF_A_TIME = /(^|_)(month|week|day|hour|minute|mm|dd|hh|hr|[mdh])$/i;

export function isPartitionFolder(name: string): boolean {
  return PARTITION_FOLDER.test(name);
}

/** The folders that can give a file partition values: those `below` the one that was named, and any that it ends in. */
export function partitionFolders(named: string, below: readonly string[]): string[] {
  const above = named.split(sep);
  return [...above.slice(above.findLastIndex((name) => !isPartitionFolder(name)) + 1), ...below];
}

/** Decodes `%3A` and the like. A percent sign that starts no escape stays. */
export function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

/** The values that some folders name, as text. The innermost folder of a name wins. */
function textsIn(folders: readonly string[]): Map<string, string | null> {
  const texts = new Map<string, string | null>();
  for (const folder of folders) {
    const [, name, value] = NAME_AND_VALUE.exec(folder)?.map(percentDecoded) ?? [];
    if (name && value && !personalKindOf(name)) texts.set(name, NULLS.includes(value) ? null : value);
  }
  return texts;
}

function numberIn(name: string, text: string): string | undefined {
  const unpadded = PART_OF_A_TIME.test(name) ? text.replace(/^0+(?=\d)/, '') : text;
  return NUMBER.test(unpadded) ? unpadded : undefined;
}

/**
 * The partition values of each file of one dataset, given the folders that each lies in. As in CSV, a field has one
 * type: if any of its values is text, all are.
 */
export function partitionsOf(foldersOfEach: readonly (readonly string[])[]): (PartitionValue[] | undefined)[] {
  const files = foldersOfEach.map(textsIn);
  const [notNumbers, notBooleans] = [new Set<string>(), new Set<string>()];
  for (const [name, text] of files.flatMap((texts) => [...texts])) {
    if (text === null) continue;
    if (numberIn(name, text) === undefined) notNumbers.add(name);
    if (!/^(true|false)$/i.test(text)) notBooleans.add(name);
  }
  function toJson(name: string, text: string | null): string {
    if (text === null) return 'null';
    if (!notBooleans.has(name)) return text.toLowerCase();
    return notNumbers.has(name) ? JSON.stringify(text) : (numberIn(name, text) as string);
  }
  return files.map((texts) =>
    texts.size === 0 ? undefined : Array.from(texts, ([name, text]) => ({ name, json: toJson(name, text) })),
  );
}
