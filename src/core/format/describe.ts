import type { Markdown, WebUrl } from './common.ts';
import type { Count } from './crawl.ts';

/**
 * A whole number, 1 or more.
 * @asType integer
 * @minimum 1
 * @maximum 1000000
 */
export type Amount = number;

/**
 * A time in UTC, such as 2026-03-14T09:30:00Z.
 * @pattern ^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$
 */
export type Moment = string;

/** How `fieldbook describe` drafts descriptions. Keys for the service come only from the environment. */
export interface DescribeSettings {
  /** The protocol of the model's service. `openai` is any service that is compatible with OpenAI's. */
  provider?: 'anthropic' | 'openai';
  /** The model, as the service names it. */
  model?: string;
  /** The address of the service. An API key is sent to another machine named here only if `--base-url` names it too. */
  baseUrl?: WebUrl;
  /** Whether prompts may hold values that a crawl saw. The default is true. Those of personal fields never go out. */
  samples?: boolean;
  /** The most tokens in one prompt. The default is 12,000. */
  budget?: Amount;
  /** The most tokens in one answer, with the model's thinking. The default is 8,000. */
  answerTokens?: Amount;
  /** The most calls in one run. The default is 100. */
  maxCalls?: Count;
  /** The most calls at one time. The default is 4. */
  concurrency?: Amount;
  /** The seconds to wait for an answer. The default is 120. */
  timeout?: Amount;
  /** How often a call is tried again after a rate limit, a server's error or a time-out. The default is 2. */
  retries?: Count;
}

/** A file in `reviews/`. Entries are only ever added. */
export interface ReviewLog {
  /** Drafts and their outcomes, oldest first. */
  entries: ReviewEntry[];
}

export type ReviewStatus = 'drafted' | 'approved' | 'edited' | 'rejected' | 'unchanged' | 'skipped';

/** A draft, or what became of it. An outcome repeats what it needs of its draft, so each entry stands alone. */
export interface ReviewEntry {
  /** The id that the dataset had. */
  dataset: string;
  /** The path that the field had. Without one, the entry is about the dataset's own description. */
  field?: string;
  /** `unchanged` and `skipped` are answers that left nothing to review. They are kept so that none is paid for twice. */
  status: ReviewStatus;
  /** Ties a draft to its outcome. */
  draft: string;
  /** When this happened. */
  date: Moment;
  /** The model that was asked. */
  model?: string;
  /** A digest of the code, docs and schema that the draft was based on. The description is stale once this differs. */
  context?: string;
  /** What the model wrote. */
  text?: Markdown;
  /** For `edited`, the text as the reviewer left it. */
  published?: Markdown;
  /** The stale description that the draft is to replace. */
  replaces?: Markdown;
  /** The file that the draft was written to. */
  file?: string;
  /** The parts of the context that the model was shown. */
  basis?: string[];
  /** Who was asked to review a draft, or who decided its outcome: the id of a team or a person, or else a name. */
  reviewer?: string;
  /** What reviewers said. It goes into later prompts. */
  comments?: string[];
  /** The pull request that decided it. */
  pullRequest?: WebUrl;
}
