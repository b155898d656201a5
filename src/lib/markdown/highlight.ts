import type { ElementContent } from 'hast';
import { h } from 'hastscript';
import { type ParseOptions, parse } from 'sugar-high/core';
import * as json from 'sugar-high/lang/json';
import * as python from 'sugar-high/lang/python';
import * as sql from 'sugar-high/lang/sql';
import * as yaml from 'sugar-high/lang/yaml';

const LANGUAGES = new Map<string, ParseOptions>(Object.entries({ json, python, sql, yaml }));
const COLOURED = new Set(['keyword', 'string', 'comment']);
// Past this, the markup would weigh more than the colour helps.
const LONGEST_HIGHLIGHTED = 100_000;

export function codeBlock(code: string, language: string | null | undefined): ElementContent {
  return h('pre', { tabIndex: 0 }, h('code', tokensOf(code, LANGUAGES.get(language ?? ''))));
}

function tokensOf(code: string, language: ParseOptions | undefined): (ElementContent | string)[] {
  if (!language || code.length > LONGEST_HIGHLIGHTED) return [code];
  return parse(code, language).lines.flatMap(({ tokens }, index) => [
    index > 0 ? '\n' : '',
    ...tokens.map(({ type, value }) => (COLOURED.has(type) ? h('span', { class: type }, value) : value)),
  ]);
}
