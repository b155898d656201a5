import type { Origin } from './assets.ts';
import type { AssetSpec, Markdown } from './common.ts';
import type { AssetRef, DatasetRef, FieldRef } from './references.ts';

/** Keys of dashboards, metrics and jobs. */
export interface ConsumerSpec extends AssetSpec {
  /** The datasets that it reads. */
  upstream?: DatasetRef[];
  /** The fields that it reads. Of a dataset in `upstream` that has none here, it is taken to read every field. */
  dependsOn?: FieldRef[];
  /** The other assets that it is built from, such as the metrics and charts of a dashboard. */
  uses?: AssetRef[];
  /** Where an importer found it. */
  origin?: Origin;
}

/** Something that shows data to people. Its `subtype` tells a chart, notebook or application from a dashboard. */
export interface DashboardSpec extends ConsumerSpec {
  /** How far its owners say that it can be relied on. */
  maturity?: 'high' | 'medium' | 'low';
}

/** A number with one agreed definition. */
export interface MetricSpec extends ConsumerSpec {
  /** How it is calculated, in words. */
  calculation?: Markdown;
  /** How it is calculated, in SQL. It is shown, and never run. */
  sql?: string;
  /** What it can be cut by. */
  dimensions?: Dimension[];
}

/** Something that a metric can be grouped or filtered by. */
export interface Dimension {
  /** The name to ask for it by. */
  name: string;
  /** The default is `categorical`. */
  type?: 'categorical' | 'time';
  /** The field that it is, when it is a plain one. */
  field?: FieldRef;
}

/** A task or pipeline that reads and writes datasets. */
export interface JobSpec extends ConsumerSpec {
  /** The datasets that it writes. */
  outputs?: DatasetRef[];
}
