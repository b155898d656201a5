import type { Tier } from '../format/common.ts';

export type Severity = 'error' | 'warning';

export interface Rule {
  readonly id: string;
  /** One line for the rule reference. */
  readonly summary: string;
  readonly severity: Severity;
  /** Tiers whose default differs from `severity`. */
  readonly severityByTier?: Partial<Record<Tier, Severity>>;
  /** The catalog cannot be read whole while this rule is broken, so catalog.yaml cannot lower it. */
  readonly fixed?: boolean;
  /** Its errors fail `validate` and stop no other command, as the catalog is still sound. */
  readonly onlyFailsValidate?: boolean;
}

export interface Location {
  /** Relative to the catalog folder, with forward slashes. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A rule violation, before the severity settings in catalog.yaml are applied. */
export interface Finding {
  readonly rule: Rule;
  readonly location: Location;
  /** What is wrong, quoting the bad value. */
  readonly problem: string;
  readonly fix: string;
  /** The tier of the asset concerned. */
  readonly tier?: Tier;
  /** What the finding depends on, as `kind:id`, `kind:id#field` or a URN, in case an import has removed it. */
  readonly subjects?: readonly string[];
}

export interface Diagnostic extends Finding {
  readonly severity: Severity;
}

export function startOf(file: string): Location {
  return { file, line: 1, column: 1 };
}

/** Thrown when a problem makes the rest of a file unreadable. */
export class UnreadableFile extends Error {
  readonly finding: Finding;

  constructor(finding: Finding) {
    super(finding.problem);
    this.finding = finding;
  }
}
