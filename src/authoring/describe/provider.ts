import { InputError } from '../../core/model/errors.ts';
import { truncate } from '../../core/model/text.ts';
import type { Endpoint, Limits } from './settings.ts';

const LONGEST_WAIT_SECONDS = 60;

export interface Question {
  readonly system: string;
  readonly user: string;
  /** The JSON Schema of the answer. */
  readonly schema: Record<string, unknown>;
}

export interface Reply {
  readonly text: string;
  readonly ending: 'complete' | 'cut off' | 'refused';
  readonly inputTokens: number;
  readonly outputTokens: number;
}

/** Fails only with a `CallError`. */
export type Ask = (question: Question) => Promise<Reply>;

export class CallError extends InputError {
  /** A `call` error fails one dataset. A `run` error stops the run, as does `connection` before any call has worked. */
  readonly scope: 'call' | 'connection' | 'run';

  constructor(message: string, scope: CallError['scope'] = 'call') {
    super(message);
    this.scope = scope;
  }
}

/** The options that both SDKs take. They retry by themselves, and honour Retry-After. */
export function clientOptions(
  { baseUrl }: Endpoint,
  { timeout, retries }: Limits,
): { baseURL: string; timeout: number; maxRetries: number; logLevel: 'off'; fetch: typeof fetch } {
  return { baseURL: baseUrl, timeout: timeout * 1000, maxRetries: retries, logLevel: 'off', fetch: guardedFetch };
}

async function guardedFetch(url: string | URL | Request, init?: RequestInit): Promise<Response> {
  // A redirect would take the key along to another host.
  const response = await fetch(url, { ...init, redirect: 'manual' });
  // Read here, so that the time-out covers an answer that stalls half-way.
  const body = await response.arrayBuffer();
  const headers = new Headers(response.headers);
  const wait = headers.get('retry-after') ?? '0';
  const seconds = /^[\d.]+$/.test(wait) ? Number(wait) : (Date.parse(wait) - Date.now()) / 1000;
  // Given a long wait, one SDK would sit it out and the other would ask again too soon.
  if (seconds > LONGEST_WAIT_SECONDS) headers.set('x-should-retry', 'false');
  return new Response(body.byteLength > 0 ? body : null, { status: response.status, headers });
}

interface SdkErrors {
  readonly APIConnectionError: abstract new (...args: never[]) => Error;
  readonly APIConnectionTimeoutError: abstract new (...args: never[]) => Error;
}

interface SdkError extends Error {
  readonly status?: number;
  readonly code?: string;
  readonly error?: { readonly message?: unknown; readonly error?: { readonly message?: unknown } };
}

/** An SDK's error as a cause and a fix. */
export function explainFailure(thrown: unknown, sdk: SdkErrors, endpoint: Endpoint, limits: Limits): CallError {
  const { baseUrl, key, keyVariable } = endpoint;
  if (thrown instanceof sdk.APIConnectionTimeoutError)
    return new CallError(`No answer came within ${limits.timeout} s. Raise --timeout, or run the command again.`);
  if (thrown instanceof sdk.APIConnectionError)
    return new CallError(`${baseUrl} cannot be reached. Check the address, and that the service runs.`, 'connection');

  const { status, code, error, message } = thrown as SdkError;
  if (status === undefined)
    return new CallError(`The answer from ${baseUrl} is not in this provider's protocol. Check the address.`);
  const said =
    [error?.error?.message, error?.message].find((text) => typeof text === 'string') ?? message.replace(/^\d{3} /, '');
  const cause = truncate((key ? said.replaceAll(key, '[the key]') : said).replace(/\.?\s*$/, ''), 300);
  const failure = (fix: string, scope?: CallError['scope']): CallError =>
    new CallError(`The service answered ${status}: ${cause}. ${fix}`, scope);
  // Some services answer 400 to a bad key, an empty account or an unknown model, and only their words tell which.
  const says = (words: RegExp): boolean => status === 400 && words.test(said);
  if (status === 401 || status === 403 || says(/\bAPI[ _]key\b/i))
    return failure(`Check the key in ${keyVariable}.`, 'run');
  if (status === 402 || code === 'insufficient_quota' || says(/credit balance/i))
    return failure("Check the account's credit.", 'run');
  if (status === 404 || status < 400 || says(/(invalid|not a valid) model/i))
    return failure(`Check the model's name and the address ${baseUrl}.`, 'run');
  return failure(status === 429 || status >= 500 ? 'Run the command again later.' : 'A lower --budget may help.');
}
