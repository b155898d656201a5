import type { CrawlSource } from '../../../core/format/crawl.ts';
import type { FieldType } from '../../../core/format/field.ts';
import type { Step } from '../../../core/model/field-path.ts';
import type { Traits } from '../../../lib/privacy/screen.ts';
import type { KeyMask } from '../profile/keys.ts';
import type { SubjectField } from '../profile/senders.ts';
import type { Cut } from '../scan-sources.ts';
import type { SourceTally } from '../tally.ts';
import type { Shard } from './shard.ts';

/** What one shard found, as plain JSON. Only the version of Fieldbook that wrote it reads it. */
export interface PartialCrawl {
  readonly run: string;
  readonly shard: Shard;
  /** The size of the shard's share of the input. */
  readonly bytes: number;
  /** Whether the paths of its sources start from the catalog, and not from the working folder. */
  readonly isFromCatalog: boolean;
  readonly notes: readonly string[];
  readonly cuts: readonly Cut[];
  readonly sources: readonly PartialSource[];
  /** The same sources, encrypted, with what too few of the shard's own subjects sent. */
  readonly sealed?: string;
  /** Whether the names of datasets or builds are among that, in which case `sources` only count the records. */
  readonly needsUnsealing?: boolean;
}

export interface PartialSource extends Omit<SourceTally, 'datasets'> {
  readonly settings: CrawlSource;
  readonly declaredMaps: readonly Step[][];
  readonly datasets: readonly (readonly [name: string, root: PackedNode])[];
}

export type PackedSpan = readonly [min: string, max: string] | null;

/** Once there are enough subjects, none is named. */
export type PackedSenders = readonly [kind: number, tokens: readonly number[] | 'enough'] | null;

export type PackedValue = readonly [
  rank: number,
  tiebreak: number,
  count: number,
  quoted: boolean,
  builds: PackedSpan,
  textOrTraits: string | Traits,
  senders: PackedSenders,
];

export interface PackedKey {
  /** Matches a key across shards, whether they show it or withhold it. Its `stem` is a token too. */
  readonly mask: KeyMask;
  readonly text?: string | undefined;
  readonly node: PackedNode;
}

/** A `ProfileNode`. Ranges are text, as JSON has no infinity and no exact large integers. */
export interface PackedNode {
  readonly counts: number[];
  readonly markers: number;
  readonly isColumn: boolean;
  readonly declared?: readonly FieldType[] | undefined;
  readonly numbering?: string | undefined;
  readonly hasAddressKeys: boolean;
  readonly wrappers?: readonly (readonly [wrapper: string, count: number])[] | undefined;
  readonly pairKey?: string | undefined;
  readonly isPartition: boolean;
  readonly builds: readonly PackedSpan[];
  readonly absentBuilds: PackedSpan;
  readonly senders: PackedSenders;
  readonly subjectField?: SubjectField | undefined;
  readonly range?: readonly [min: string, max: string, minTime: string, maxTime: string] | 'withheld' | undefined;
  readonly sampleSize?: number | undefined;
  readonly sample?: readonly PackedValue[] | undefined;
  readonly keys?: readonly PackedKey[] | undefined;
  readonly items?: PackedNode | undefined;
  readonly values?: PackedNode | undefined;
}
