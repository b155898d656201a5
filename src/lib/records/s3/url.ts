import { InputError } from '../../../core/model/errors.ts';
import { quote } from '../../../core/model/text.ts';

const S3_URL = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/s;

export interface S3Address {
  readonly Bucket: string;
  readonly Key: string;
}

export function isS3(path: string): boolean {
  return path.startsWith('s3://');
}

export function namesBucket(url: string): boolean {
  return S3_URL.test(url);
}

/** The key is taken as written, with no percent-decoding, as the AWS command line takes it. */
export function addressOf(url: string): S3Address {
  const [, Bucket, Key = ''] = S3_URL.exec(url) ?? [];
  if (Bucket === undefined) throw new InputError(`${quote(url)} names no bucket. Write it like s3://bucket/folder/.`);
  return { Bucket, Key };
}
