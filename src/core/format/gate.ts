import type { OwnerRef } from './references.ts';

/**
 * A sentence or two that say why.
 * @pattern \S
 */
export type Reason = string;

/** The keys of catalog.yaml that the pull-request gate reads. */
export interface GateSettings {
  /** The teams and people who may approve any change. */
  managers?: OwnerRef[];
  /** Breaking changes that are made on purpose. An entry counts only in the change that adds it. */
  acknowledged?: Acknowledgement[];
}

/** Lets a breaking change through the gate. */
export interface Acknowledgement {
  /** What breaks: `dataset#field`, a dataset's id for any of its changes, or `mlModel:id`. It need not exist any more. */
  ref: string;
  /** Why it cannot wait for a deprecation. */
  reason: Reason;
}

/** Who may approve changes below a glossary node. */
export interface NodeManagers {
  /** Those who manage its direct children. */
  children?: OwnerRef[];
  /** Those who manage everything below it. */
  subtree?: OwnerRef[];
}
