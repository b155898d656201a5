/** The words of some SQL, in lower case. It is a guess at what the code reads, for datasets with no exact lineage. */
export interface Mentions {
  readonly anywhere: ReadonlySet<string>;
  /** Those in a clause that decides which rows there are, such as `WHERE` or `ON`. */
  readonly inConditions: ReadonlySet<string>;
}

const CONDITION_CLAUSES = new Set(['where', 'on', 'using', 'group', 'having', 'qualify']);
// FROM is not among these, as it is also a part of `IS DISTINCT FROM`.
const OTHER_CLAUSES = new Set(['select', 'join']);

export function mentionsIn(sql = ''): Mentions {
  const mentions = { anywhere: new Set<string>(), inConditions: new Set<string>() };
  // A string is matched first, so that dashes inside one start no comment.
  const code = sql.toLowerCase().replace(/('[^'\n]*')|--.*/g, '$1');
  // For each open bracket, whether it is in a condition. All of a subquery in a condition belongs to that condition.
  const enclosing: boolean[] = [];
  let isInCondition = false;
  for (const [token] of code.matchAll(/[()]|[\p{L}\p{N}_$]+/gu)) {
    if (token === '(') enclosing.push(isInCondition);
    else if (token === ')') isInCondition = enclosing.pop() ?? false;
    else {
      mentions.anywhere.add(token);
      if (isInCondition) mentions.inConditions.add(token);
      if (CONDITION_CLAUSES.has(token)) isInCondition = true;
      else if (OTHER_CLAUSES.has(token)) isInCondition = enclosing.at(-1) ?? false;
    }
  }
  return mentions;
}
