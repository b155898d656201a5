import { compareText } from '../../core/model/text.ts';
import type { WrapperKind } from '../../lib/records/json/wrappers.ts';
import { mergeNodes, type ProfileNode } from './profile/node.ts';

export interface Incident {
  readonly file: string;
  readonly line: number;
  /** The reason never quotes the record, which could be personal. */
  readonly reason: string;
}

/** How often something happened, and its first few places. */
export interface Incidents {
  count: number;
  first: Incident[];
}

/** All that was learnt from some records of one source. Tallies of any parts merge into the tally of the whole. */
export interface SourceTally {
  readonly datasets: Map<string, ProfileNode>;
  readonly rejected: Incidents;
  readonly notUtf8: Incidents;
  /** CSV rows that look like a spreadsheet's sum of the others. */
  readonly totalRows: Incidents;
  /** Records that are just `null`, as the tombstones of a Kafka topic are. */
  readonly nullRecords: Incidents;
  /** The wrappers that were found and left on, each once, with the name of the dataset. */
  readonly keptWrappers: [dataset: string, kind: WrapperKind][];
  /** Records whose dataset the split field did not name. */
  unsplit: number;
  /** The bytes of the accepted records, and of the rejected ones that may hide others. These keys are stored in partial files. */
  readonly bytes: { sound: number; rejected: number };
}

const INCIDENTS_KEPT = 20;

export function emptyTally(): SourceTally {
  const none = (): Incidents => ({ count: 0, first: [] });
  return {
    datasets: new Map(),
    rejected: none(),
    notUtf8: none(),
    totalRows: none(),
    nullRecords: none(),
    keptWrappers: [],
    unsplit: 0,
    bytes: { sound: 0, rejected: 0 },
  };
}

export function addIncidents(incidents: Incidents, first: readonly Incident[], count = first.length): void {
  incidents.count += count;
  incidents.first = [...incidents.first, ...first]
    .sort((a, b) => compareText(a.file, b.file) || a.line - b.line)
    .slice(0, INCIDENTS_KEPT);
}

export function addKeptWrapper({ keptWrappers }: SourceTally, dataset: string, kind: WrapperKind): void {
  if (!keptWrappers.some((kept) => kept[0] === dataset && kept[1] === kind)) keptWrappers.push([dataset, kind]);
}

export function mergeTallies(tally: SourceTally, other: SourceTally): SourceTally {
  for (const [name, root] of other.datasets) {
    const same = tally.datasets.get(name);
    tally.datasets.set(name, same ? mergeNodes(same, root) : root);
  }
  for (const kind of ['rejected', 'notUtf8', 'totalRows', 'nullRecords'] as const)
    addIncidents(tally[kind], other[kind].first, other[kind].count);
  for (const [dataset, kind] of other.keptWrappers) addKeptWrapper(tally, dataset, kind);
  tally.unsplit += other.unsplit;
  tally.bytes.sound += other.bytes.sound;
  tally.bytes.rejected += other.bytes.rejected;
  return tally;
}
