import { InputError } from '../model/errors.ts';
import { toSlug } from '../model/ids.ts';
import { KIND_INFO, type Kind } from '../model/kinds.ts';
import { formatBytes, LIMITS } from '../model/limits.ts';
import { quote } from '../model/text.ts';
import { stringifyYaml } from './yaml/stringify.ts';

/** The path and the text of an entity's file in a generated layer. */
export function generatedFile(
  layer: string,
  kind: Kind,
  id: string,
  spec: object,
  flowLevel?: number,
): [file: string, text: string] {
  const { folder, singular } = KIND_INFO[kind];
  const name = toSlug(id);
  const header = `# Generated, so edits here are lost. What you write in ${folder}/${id}.yaml wins.\n`;
  const text = header + stringifyYaml({ id: name === id ? undefined : id, ...spec }, flowLevel);
  if (Buffer.byteLength(text) > LIMITS.fileBytes) {
    throw new InputError(
      `The file of the ${singular} ${quote(id)} would pass the limit of ${formatBytes(LIMITS.fileBytes)}, so nothing was written.`,
    );
  }
  return [`${layer}/${folder}/${name}.yaml`, text];
}
