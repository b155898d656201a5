import { distance } from 'fastest-levenshtein';
import { quote } from '../../core/model/text.ts';
import { EVENT_RULES, EventProblem, positionOf } from './problems.ts';
import ts from './typescript.cjs';

const OWN_TAGS = ['event', 'owner', 'tier', 'tag', 'domain', 'platform', 'personal', 'asType'];
const TAKES_A_NUMBER = /^((min|max)(imum|Length|Items|Properties)|exclusiveM(in|ax)imum|multipleOf)$/;

export function tagsNamed(node: ts.Node, name: string): ts.JSDocTag[] {
  return ts.getJSDocTags(node).filter(({ tagName }) => tagName.text === name);
}

export function tagText(tag: ts.JSDocTag): string {
  return ts.getTextOfJSDocComment(tag.comment)?.trim() ?? '';
}

/** The first tag in a declaration that would be ignored, or would make a wrong schema. */
export function badTagIn(declaration: ts.Node, checker: ts.TypeChecker): EventProblem | undefined {
  const text = declaration.getFullText();
  if (!text.includes('@')) return undefined;
  const tags: [ts.JSDocTag, ts.Node][] = [];
  const collect = (node: ts.Node): void => {
    for (const tag of ts.getJSDocTags(node)) tags.push([tag, node]);
    node.forEachChild(collect);
  };
  collect(declaration);

  for (const [tag, host] of tags) {
    const problem = problemWith(tag, host, checker);
    if (problem) return new EventProblem(EVENT_RULES.badTag, positionOf(tag), ...problem);
  }
  const stray = Array.from(text.matchAll(/(?<=[\s*/])@personal\b/gi), ({ index }) => declaration.pos + index).find(
    (start) => start >= declaration.getStart() && !tags.some(([tag]) => tag.pos === start),
  );
  if (stray === undefined) return undefined;
  const position = { file: declaration.getSourceFile(), start: stray };
  const fix = 'Put it in a /** comment */ on a line of its own, above the property.';
  return new EventProblem(EVENT_RULES.badTag, position, 'This @personal belongs to no property.', fix);
}

function problemWith(
  tag: ts.JSDocTag,
  host: ts.Node,
  checker: ts.TypeChecker,
): [problem: string, fix: string] | undefined {
  const [name, text] = [tag.tagName.text, tagText(tag)];
  const isNear = (own: string): boolean => own[0] === name[0]?.toLowerCase() && distance(own, name) <= 2;
  const meant = OWN_TAGS.includes(name) ? undefined : OWN_TAGS.find(isNear);
  if (meant) return [`There is no tag @${name}.`, `Did you mean @${meant}?`];
  if (name === 'personal' && text !== '') return ['@personal takes no text.', 'Put the description before it.'];
  if (TAKES_A_NUMBER.test(name) && !Number.isFinite(Number(text || Number.NaN)))
    return [`${quote(text)} is not a number.`, `Give @${name} one.`];
  if (name === 'pattern' && !isPattern(text)) return [`${quote(text)} is not a regular expression.`, 'Correct it.'];
  if (name === 'asType' && isNullableOrArray(checker.getTypeAtLocation(host), checker)) {
    const fix = `Put the tag on a type of its own, and use that here: /** @asType ${text} */ type Item = …`;
    return ['@asType would replace the whole type, with its null or its array.', fix];
  }
  return undefined;
}

function isPattern(text: string): boolean {
  try {
    return Boolean(new RegExp(text, 'u'));
  } catch {
    return false;
  }
}

function isNullableOrArray(type: ts.Type, checker: ts.TypeChecker): boolean {
  if (type.isUnion()) return type.types.some((member) => isNullableOrArray(member, checker));
  return (type.flags & ts.TypeFlags.Null) !== 0 || checker.isArrayType(type);
}
