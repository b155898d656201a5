import { join } from 'node:path';
import type { Diagnostic } from '../core/model/finding.ts';
import { posixRelative } from '../core/store/posix-relative.ts';

/** What each output format of `validate` is given. */
export interface Report {
  readonly diagnostics: readonly Diagnostic[];
  /** The absolute path of the catalog folder. */
  readonly root: string;
  /** The absolute path that file names are shown relative to. */
  readonly from: string;
  /** Whether to list every warning, where a format would otherwise summarise them. */
  readonly all: boolean;
  readonly color: boolean;
}

export function pathOf({ location }: Diagnostic, { root, from }: Report): string {
  return posixRelative(from, join(root, location.file));
}

export function messageOf({ problem, fix }: Diagnostic): string {
  return `${problem} ${fix}`;
}

export interface Summary {
  readonly shown: readonly Diagnostic[];
  /** The warnings left out, by rule id. */
  readonly hidden: ReadonlyMap<string, readonly Diagnostic[]>;
}

const WARNINGS_SHOWN_FOR_A_RULE = 3;

/** Every error, and the first few warnings of each rule, so that a thousand gaps cannot bury one error. */
export function summarise({ diagnostics, all }: Report): Summary {
  const warnings = Map.groupBy(
    diagnostics.filter(({ severity }) => severity === 'warning'),
    ({ rule }) => rule.id,
  );
  const shown = diagnostics.filter(({ severity }) => severity === 'error');
  const hasErrors = shown.length > 0;
  const hidden = new Map<string, readonly Diagnostic[]>();
  for (const [id, group] of warnings) {
    const isFew = all || group.length <= WARNINGS_SHOWN_FOR_A_RULE;
    const showing = isFew ? group.length : hasErrors ? 0 : WARNINGS_SHOWN_FOR_A_RULE;
    for (const warning of group.slice(0, showing)) shown.push(warning);
    if (!isFew) hidden.set(id, group.slice(showing));
  }
  return { shown, hidden };
}
