import type { DatasetSpec, MlModelSpec } from './assets.ts';
import type { Results } from './checks.ts';
import type { CatalogConfig, RemovedList } from './config.ts';
import type { DashboardSpec, JobSpec, MetricSpec } from './consumers.ts';
import type { DatasetProfile } from './crawl.ts';
import type { ReviewLog } from './describe.ts';
import type { FormSpec } from './form.ts';
import type { ContainerSpec, DomainSpec, PersonSpec, TagSpec, TeamSpec } from './groupings.ts';
import type { StructuredPropertySpec } from './property.ts';
import type { DatasetUsage } from './usage.ts';
import type { VersionSetSpec } from './version-set.ts';
import type { FriendlyFieldSpec, GlossaryNodeSpec, GlossaryTermSpec } from './vocabulary.ts';

/** What each sort of file holds. Each key has a JSON Schema of the same name in schemas/. */
export interface Specs {
  catalog: CatalogConfig;
  dataset: DatasetSpec;
  mlModel: MlModelSpec;
  dashboard: DashboardSpec;
  metric: MetricSpec;
  job: JobSpec;
  container: ContainerSpec;
  domain: DomainSpec;
  tag: TagSpec;
  team: TeamSpec;
  person: PersonSpec;
  glossaryTerm: GlossaryTermSpec;
  glossaryNode: GlossaryNodeSpec;
  structuredProperty: StructuredPropertySpec;
  form: FormSpec;
  versionSet: VersionSetSpec;
  friendlyField: FriendlyFieldSpec;
  removed: RemovedList;
  profile: DatasetProfile;
  usage: DatasetUsage;
  results: Results;
  review: ReviewLog;
}
