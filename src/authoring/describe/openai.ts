import OpenAI from 'openai';
import { type Ask, clientOptions, explainFailure, type Question } from './provider.ts';
import type { Endpoint, Limits } from './settings.ts';

// What some compatible servers refuse, by the words of their refusal. Without a schema, the prompt still states the
// form, and the answer is checked either way.
const OPTIONAL = { response_format: /response_format|json_schema/, max_completion_tokens: /max_completion_tokens/ };

export function connect(endpoint: Endpoint, limits: Limits): Ask {
  const client = new OpenAI({
    ...clientOptions(endpoint, limits),
    // The SDK insists on a key, which a local server has no use for.
    apiKey: endpoint.key ?? 'none',
    adminAPIKey: null,
  });
  /** The parameters that this server has refused. */
  const refused = new Set<string>();

  async function complete(question: Question): Promise<OpenAI.ChatCompletion> {
    const { system, user, schema } = question;
    const format = { type: 'json_schema', json_schema: { name: 'descriptions', strict: true, schema } } as const;
    const sent = Object.entries(OPTIONAL).filter(([name]) => !refused.has(name));
    try {
      return await client.chat.completions.create({
        model: endpoint.model,
        [refused.has('max_completion_tokens') ? 'max_tokens' : 'max_completion_tokens']: limits.answerTokens,
        messages: [
          { role: 'system', content: system },
          { role: 'user', content: user },
        ],
        ...(!refused.has('response_format') && { response_format: format }),
      });
    } catch (error) {
      if (!(error instanceof OpenAI.BadRequestError || error instanceof OpenAI.UnprocessableEntityError)) throw error;
      const [blamed] = sent.find(([, words]) => words.test(error.message)) ?? [];
      if (blamed === undefined) throw error;
      refused.add(blamed);
      return complete(question);
    }
  }

  return async (question) => {
    try {
      const { choices, usage } = await complete(question);
      const { message, finish_reason } = choices[0] as OpenAI.ChatCompletion.Choice;
      const isRefused = message.refusal || finish_reason === 'content_filter';
      return {
        text: String(message.content ?? ''),
        ending: isRefused ? 'refused' : finish_reason === 'length' ? 'cut off' : 'complete',
        inputTokens: usage?.prompt_tokens ?? 0,
        outputTokens: usage?.completion_tokens ?? 0,
      };
    } catch (error) {
      throw explainFailure(error, OpenAI, endpoint, limits);
    }
  };
}
