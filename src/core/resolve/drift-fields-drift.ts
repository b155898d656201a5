import type { FieldSpec } from '../format/field.ts';
import type { VersionRange } from '../model/version.ts';

export type DriftKind =
  'undeclared-event' | 'undeclared-field' | 'never-sent' | 'missing-required' | 'wrong-type' | 'outside-enum';

/** One way in which what arrives differs from what is declared. */
export interface Drift {
  readonly kind: DriftKind;
  /** The path of the field, unless it is about the whole event. */
  readonly field?: string;
  /** The declared field that it concerns, or the nearest that holds it. */
  readonly declared?: FieldSpec;
  /** What follows the field's name in a sentence: "is sent but not declared". */
  readonly detail: string;
  /** The lowest and the highest build affected, when the records name builds. */
  readonly builds: VersionRange | undefined;
}

export function describeBuilds({ min, max }: VersionRange): string {
  return min === max ? `build ${min}` : `builds ${min} to ${max}`;
}
