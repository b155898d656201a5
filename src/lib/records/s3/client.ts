import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { InputError } from '../../../core/model/errors.ts';

const DEFAULT_ATTEMPTS = 5;
// Any region will do for a start, as S3 redirects to the bucket's own.
const DEFAULT_REGION = 'us-east-1';

const ACCESS =
  'Check the credentials, and that they allow s3:ListBucket, s3:GetObject and, for a partial, s3:PutObject.';
const FIXES: Readonly<Record<string, string>> = {
  CredentialsProviderError: 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or give the job a role.',
  NoSuchBucket: 'Check the name of the bucket.',
  NoSuchKey: 'It was deleted after it was listed. Crawl again.',
  InvalidObjectState: 'It is archived. Restore it, or leave it out.',
  AuthorizationHeaderMalformed: 'Set AWS_REGION to the region of the bucket.',
};

const clients = new Map<string | undefined, Promise<S3Client>>();

/** How many times a request is tried before the crawl fails. */
export function mostAttempts(): number {
  return Number(process.env.AWS_MAX_ATTEMPTS) || DEFAULT_ATTEMPTS;
}

/** Credentials and the region come from wherever the SDK looks for them. */
export function s3Client(): Promise<S3Client> {
  const endpoint = process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL || undefined;
  const client = clients.get(endpoint) ?? connect(endpoint);
  clients.set(endpoint, client);
  return client;
}

async function connect(endpoint: string | undefined): Promise<S3Client> {
  const config: S3ClientConfig = {
    endpoint,
    // Few S3-compatible servers have a host name for each bucket, or accept the checksums that the SDK adds by default.
    forcePathStyle: endpoint !== undefined,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    followRegionRedirects: true,
    maxAttempts: mostAttempts(),
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  };
  const client = new S3Client(config);
  return client.config.region().then(
    () => client,
    () => new S3Client({ ...config, region: DEFAULT_REGION }),
  );
}

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
}

/** What the SDK threw, as a message for the user. */
export function s3Failure(url: string, action: 'listed' | 'read' | 'written', error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { name, code, message } = error as NodeJS.ErrnoException;
  const cause = (message.split('\n')[0] || code || name).replace(/\.$/, '');
  const fix =
    FIXES[name] ?? (statusOf(error) === 403 ? ACCESS : 'Check the network, and AWS_ENDPOINT_URL if it is not AWS.');
  return new InputError(`${url} could not be ${action}: ${cause}. ${fix}`);
}
