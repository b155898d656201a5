/** A part of the context. */
export interface Section {
  /** What it is, as reviewers are told: "its SQL". */
  readonly title: string;
  readonly text: string;
}

const BYTES_PER_TOKEN = 3;
const CUT_MARK = '\n[the rest is cut]';
/** Less than this of a section tells a model nothing. */
const SMALLEST_PART = 120;

/** An estimate that errs on the high side for English and SQL. No tokenizer is shared by all models. */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);
}

export function renderSection({ title, text }: Section): string {
  return `<context about=${JSON.stringify(title)}>\n${text}\n</context>\n\n`;
}

/**
 * What fits in `tokens` of sections that are given most important first. Each first gets up to a third of the room, so
 * that one long query cannot crowd out all else, and what is left then goes to those that were cut, in the same order.
 */
export function fitSections(sections: readonly Section[], tokens: number): Section[] {
  const whole = sections.map(({ title, text }) => ({ title, text: text.replace(/<(?=\/?context)/gi, '< ') }));
  const sizes = whole.map((section) => Buffer.byteLength(renderSection(section)));
  const shares = sizes.map(() => 0);
  let room = tokens * BYTES_PER_TOKEN;
  for (const most of [Math.floor(room / 3), Infinity]) {
    for (const [index, size] of sizes.entries()) {
      const had = shares[index] ?? 0;
      const more = Math.min(size - had, most, room);
      shares[index] = had + more;
      room -= more;
    }
  }
  return whole.flatMap((section, index) =>
    shares[index] === sizes[index] ? section : cut(section, shares[index] ?? 0),
  );
}

function cut({ title: wholeTitle, text }: Section, bytes: number): Section[] {
  const title = `part of ${wholeTitle}`;
  const room = bytes - Buffer.byteLength(renderSection({ title, text: CUT_MARK }));
  if (room < SMALLEST_PART) return [];
  const start = new TextDecoder().decode(Buffer.from(text).subarray(0, room), { stream: true });
  const lineEnd = start.lastIndexOf('\n');
  return [{ title, text: (lineEnd > start.length / 2 ? start.slice(0, lineEnd) : start) + CUT_MARK }];
}
