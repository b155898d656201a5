import type { YamlValue } from './render.ts';

/** Keys and list positions, from the top of the file down. */
export type YamlPath = readonly (string | number)[];

/** YAML as it was typed: every scalar is text. */
export type YamlData = string | YamlData[] | { [key: string]: YamlData };

export function childOf(data: YamlData | undefined, step: string | number): YamlData | undefined {
  return typeof data === 'object' && Object.hasOwn(data, step) ? Reflect.get(data, step) : undefined;
}

/** A copy of `data` with `value` at `path`, or without what is there. */
export function changed(data: YamlData | undefined, [step, ...rest]: YamlPath, value: YamlData | undefined): YamlData {
  if (step === undefined) return value ?? {};
  const child = rest.length === 0 ? value : changed(childOf(data, step), rest, value);
  if (typeof step === 'number')
    return (Array.isArray(data) ? data : []).toSpliced(step, 1, ...(child === undefined ? [] : [child]));
  const { [step]: _old, ...others } = typeof data === 'object' && !Array.isArray(data) ? data : {};
  return child === undefined ? others : { ...others, [step]: child };
}

export function nest(path: YamlPath, value: YamlValue): YamlValue {
  return path.reduceRight<YamlValue>((inner, step) => (typeof step === 'number' ? [inner] : { [step]: inner }), value);
}

export function asTyped(value: YamlValue): YamlData {
  return JSON.parse(
    JSON.stringify(value, (_, item) => (['number', 'boolean'].includes(typeof item) ? String(item) : item)),
  );
}
