import { formatNumber } from '../../core/model/text.ts';
import { parseProse, sourceOf, walk } from '../../lib/markdown/parse.ts';
import { redact } from '../../lib/privacy/redact.ts';
import { CallError, type Reply } from './provider.ts';

const LONGEST_DESCRIPTION = 2000;
const TEXT_OR_NULL = { anyOf: [{ type: 'string' }, { type: 'null' }] };
// `array<string>` is a type, and is shown as typed.
const HTML = /<\/\w+\s*>|<!--|<\w+[\s/][^<>]*\w=|<(?:script|style|iframe|img|svg|embed)\b/i;

const objectOf = (properties: object): Record<string, unknown> => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});

export const ANSWER_SCHEMA = objectOf({
  description: TEXT_OR_NULL,
  fields: { type: 'array', items: objectOf({ name: { type: 'string' }, description: TEXT_OR_NULL }) },
});

/** Texts by the name of their field, and the dataset's own under undefined. An empty text is no answer. */
export type Answer = ReadonlyMap<string | undefined, string>;

export function readAnswer({ text, ending }: Reply): Answer {
  if (ending === 'refused') throw new CallError('The model refused to answer.');
  if (ending === 'cut off') throw new CallError('The answer was cut off. Raise --answer-tokens.');
  const { description, fields } = parse(text) ?? {};
  const items: unknown = fields ?? [];
  const isItem = (item: { name?: unknown; description?: unknown } | null): boolean =>
    typeof item?.name === 'string' && isText(item.description);
  if ((description === undefined && !fields) || !isText(description) || !Array.isArray(items) || !items.every(isItem))
    throw new CallError('The answer is not JSON of the form that was asked for.');
  return new Map([
    [undefined, tidy(description)],
    ...items.map((item): [string, string] => [item.name, tidy(item.description)]),
  ]);
}

/** Why a model's text cannot be a description. It goes on to YAML, the site, dbt projects and warehouses. */
export function objectionTo(text: string): string | undefined {
  if (text.length > LONGEST_DESCRIPTION) return `it is longer than ${formatNumber(LONGEST_DESCRIPTION)} characters`;
  if (/\{[{%#]/.test(text)) return 'it holds template code';
  if (HTML.test(text)) return 'it holds HTML';
  if (redact(text) !== text || text.includes('[withheld]')) return 'it holds what looks like personal data';
  const parsed = parseProse(text, false);
  if (parsed.fault) return 'it is nested too deeply';
  const hidesAddress = walk(parsed.tree).some(
    (node) => 'url' in node && !/^(https?:|www\.)/.test(sourceOf(node, text)),
  );
  return hidesAddress ? 'it holds a link or an image' : undefined;
}

function parse(text: string): { description?: unknown; fields?: unknown } | undefined {
  // Servers that enforce no schema let a model think aloud first, or fence its JSON and remark on it.
  const answer = text.trimStart().startsWith('{') ? text : text.replace(/^.*?<\/think>/s, '');
  // A list is taken whole, so that its one item is not mistaken for the dataset's own description.
  const json = answer.slice(answer.search(/[{[]/), Math.max(answer.lastIndexOf('}'), answer.lastIndexOf(']')) + 1);
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function isText(value: unknown): value is string | null | undefined {
  return typeof (value ?? '') === 'string';
}

/** Removes the characters that a reviewer could not see in a diff. */
function tidy(text: string | null | undefined): string {
  const lines = (text ?? '').toWellFormed().split(/\r\n?|[\n\u2028\u2029]/);
  const visible = lines.map((line) => line.replaceAll('\t', ' ').replace(/(?![\u200c\u200d])[\p{Cc}\p{Cf}]/gu, ''));
  const tidied = visible.map((line) => line.trimEnd()).join('\n');
  return tidied.trim().replace(/^null$/, '');
}
