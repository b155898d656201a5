import type { DescribeSettings } from '../../core/format/describe.ts';
import { UsageError } from '../../core/model/errors.ts';
import { quote } from '../../core/model/text.ts';

type Provider = NonNullable<DescribeSettings['provider']>;

export type Limits = Required<Omit<DescribeSettings, 'provider' | 'model' | 'baseUrl'>>;

const DEFAULT_LIMITS: Limits = {
  samples: true,
  budget: 12_000,
  answerTokens: 8000,
  maxCalls: 100,
  concurrency: 4,
  timeout: 120,
  retries: 2,
};

const SERVICES: Record<Provider, { url: string; keyVariable: string; urlVariable: string }> = {
  anthropic: { url: 'https://api.anthropic.com', keyVariable: 'ANTHROPIC_API_KEY', urlVariable: 'ANTHROPIC_BASE_URL' },
  openai: { url: 'https://api.openai.com/v1', keyVariable: 'OPENAI_API_KEY', urlVariable: 'OPENAI_BASE_URL' },
};

export interface Endpoint {
  readonly provider: Provider;
  readonly model: string;
  readonly baseUrl: string;
  /** Undefined for a server that needs none. */
  readonly key: string | undefined;
  readonly keyVariable: string;
}

/** Flags win over catalog.yaml. */
export function limitsOf(written: DescribeSettings, flags: DescribeSettings): Limits {
  const pairs = Object.entries(DEFAULT_LIMITS).map(([key, usual]) => [
    key,
    Reflect.get(flags, key) ?? Reflect.get(written, key) ?? usual,
  ]);
  return Object.fromEntries(pairs) as Limits;
}

/** The service to call, or undefined when none is chosen. */
export function endpointOf(
  settings: DescribeSettings,
  flags: DescribeSettings,
  env: NodeJS.ProcessEnv,
): Endpoint | undefined {
  const provider = flags.provider ?? settings.provider;
  if (provider === undefined) return undefined;
  // A model and an address that are written for one provider mean nothing to the other.
  const written = (settings.provider ?? provider) === provider ? settings : {};
  const { url, keyVariable, urlVariable } = SERVICES[provider];
  const model = flags.model ?? written.model;
  if (!model)
    throw new UsageError('No model is chosen. Pass --model, or set "model" under "describe" in catalog.yaml.');

  const chosen = flags.baseUrl ?? (env[urlVariable] || undefined);
  const baseUrl = chosen ?? written.baseUrl ?? url;
  const address = URL.parse(baseUrl);
  if (!address || !/^https?:$/.test(address.protocol) || address.username || address.password)
    throw new UsageError(`The service's address must be like ${url}, with no user or password in it.`);
  const key = env[keyVariable]?.trim() || undefined;
  const isProvidersOwn = address.origin === new URL(url).origin;
  if (key === undefined && isProvidersOwn) throw new UsageError(`There is no key for ${provider}. Set ${keyVariable}.`);
  if (key !== undefined && /[^!-~]/.test(key))
    throw new UsageError(`${keyVariable} holds a character that no key has. Copy the key again.`);
  // Whoever can open a pull request can edit catalog.yaml, so it cannot send a key off this machine by itself.
  if (key !== undefined && chosen === undefined && !isProvidersOwn && !isLoopback(address)) {
    throw new UsageError(
      `catalog.yaml would send ${keyVariable} to ${quote(address.href)}. If you trust that address, pass it as --base-url or set ${urlVariable}. If it needs no key, unset ${keyVariable}.`,
    );
  }
  return { provider, model, baseUrl, key, keyVariable };
}

function isLoopback({ hostname }: URL): boolean {
  return ['localhost', '127.0.0.1', '[::1]'].includes(hostname);
}
