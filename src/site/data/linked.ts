/** Text that is a link when there is somewhere to go. */
export interface Linked {
  readonly text: string;
  readonly href?: string | undefined;
}

export interface FactValue extends Linked {
  readonly note?: string;
  /** Something to copy, shown in a fixed-width font. */
  readonly code?: boolean;
}

/** A row of the panel beside an entity's description. */
export interface Fact {
  readonly name: string;
  readonly values: readonly FactValue[];
}

export function fact(name: string, text: string | undefined, more?: Omit<FactValue, 'text'>): Fact {
  return { name, values: text ? [{ text, ...more }] : [] };
}
