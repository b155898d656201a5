import { ANSWER_SCHEMA, type Answer, readAnswer } from './answer.ts';
import { type Ask, CallError } from './provider.ts';
import type { Endpoint, Limits } from './settings.ts';

/** Makes one run's calls to the model. It stops at the cap, or after an error that every call would get, such as a bad key. */
export class Caller {
  readonly model: string;
  readonly usage = { calls: 0, inputTokens: 0, outputTokens: 0 };
  /** Why no more calls are made, if it is not the cap. */
  stoppedBy: CallError | undefined;
  readonly #ask: Ask;
  readonly #maxCalls: number;
  #first: Promise<unknown> | undefined;
  #hasGotThrough = false;

  static async connect(endpoint: Endpoint, limits: Limits): Promise<Caller> {
    const { connect } = await (endpoint.provider === 'anthropic' ? import('./anthropic.ts') : import('./openai.ts'));
    return new Caller(connect(endpoint, limits), endpoint.model, limits.maxCalls);
  }

  private constructor(ask: Ask, model: string, maxCalls: number) {
    this.model = model;
    this.#ask = ask;
    this.#maxCalls = maxCalls;
  }

  get isSpent(): boolean {
    return this.stoppedBy !== undefined || this.usage.calls >= this.#maxCalls;
  }

  /** Undefined when the run has reached its cap or has been stopped. */
  async call(system: string, user: string): Promise<Answer | undefined> {
    // The first call goes alone, so that a bad key costs one request.
    if (this.#first) await this.#first;
    if (this.isSpent) return undefined;
    this.usage.calls++;
    const answer = this.#answer(system, user);
    this.#first ??= answer.catch(() => undefined);
    return answer;
  }

  async #answer(system: string, user: string): Promise<Answer | undefined> {
    try {
      const reply = await this.#ask({ system, user, schema: ANSWER_SCHEMA });
      this.#hasGotThrough = true;
      this.usage.inputTokens += reply.inputTokens;
      this.usage.outputTokens += reply.outputTokens;
      return readAnswer(reply);
    } catch (error) {
      const scope = error instanceof CallError ? error.scope : 'call';
      if (scope === 'call' || (scope === 'connection' && this.#hasGotThrough)) throw error;
      this.stoppedBy ??= error as CallError;
      return undefined;
    }
  }
}
