import { compareText } from '../../core/model/text.ts';
import { isPersonalMarker } from '../../lib/privacy/names.ts';
import type { DbtColumn, Meta } from './artifacts.ts';

/** dbt 1.10 moved `meta` and `tags` under `config`, and manifests have them in either place or both. */
export function metaOf(subject: DbtColumn & { readonly source_meta?: Meta | null }): Meta {
  return { ...subject.source_meta, ...subject.config?.meta, ...subject.meta };
}

export function tagNamesOf({ tags, config }: DbtColumn): string[] {
  return [tags ?? [], config?.tags ?? []]
    .flat()
    .map((tag) => tag.trim())
    .filter(Boolean);
}

export function isPersonal(meta: Meta, tagNames: readonly string[]): boolean {
  // Some projects say which kind, as in "pii: email".
  const isYes = (value: unknown): boolean => !!value && !/^(false|no|none|0|)$/i.test(String(value));
  const stated = Object.keys(meta).filter((key) => isYes(meta[key]));
  return [...stated, ...tagNames].some(isPersonalMarker);
}

/** Ordered by key, with anything that is not text written as JSON. */
export function toCustomProperties(meta: Meta): Record<string, string> | undefined {
  const entries = Object.entries(meta)
    .filter(([, value]) => value !== null && value !== undefined)
    .map(([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)] as const)
    .sort(([a], [b]) => compareText(a, b));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Text with uniform line ends and no outer blank lines, or undefined when there is none. */
export function tidy(text: string | null | undefined): string | undefined {
  return (
    text
      ?.replace(/\r\n?/g, '\n')
      .replace(/^\s*\n/, '')
      .trimEnd() || undefined
  );
}

/** A column's name without the quotes that a schema file may put around it. */
export function unquoted(name: string): string {
  return name.replace(/^(["`])(.+)\1$/, '$2');
}
