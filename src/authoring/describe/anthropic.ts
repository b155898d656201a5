import Anthropic from '@anthropic-ai/sdk';
import { type Ask, clientOptions, explainFailure, type Reply } from './provider.ts';
import type { Endpoint, Limits } from './settings.ts';

const ENDINGS: Partial<Record<Anthropic.StopReason, Reply['ending']>> = {
  max_tokens: 'cut off',
  model_context_window_exceeded: 'cut off',
  refusal: 'refused',
};

export function connect(endpoint: Endpoint, limits: Limits): Ask {
  // Given no key, the SDK would look for other credentials on this machine.
  const apiKey = endpoint.key ?? 'none';
  const client = new Anthropic({ ...clientOptions(endpoint, limits), apiKey, openTelemetry: false });
  return async ({ system, user, schema }) => {
    try {
      const { content, stop_reason, usage } = await client.messages.create({
        model: endpoint.model,
        max_tokens: limits.answerTokens,
        system,
        messages: [{ role: 'user', content: user }],
        output_config: { format: { type: 'json_schema', schema } },
      });
      return {
        text: content.map((block) => (block.type === 'text' ? block.text : '')).join(''),
        ending: (stop_reason && ENDINGS[stop_reason]) ?? 'complete',
        inputTokens: usage?.input_tokens ?? 0,
        outputTokens: usage?.output_tokens ?? 0,
      };
    } catch (error) {
      throw explainFailure(error, Anthropic, endpoint, limits);
    }
  };
}
