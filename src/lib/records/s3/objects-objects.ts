import {
  type _Object,
  HeadObjectCommand,
  ListObjectsCommand,
  PutObjectCommand,
  paginateListObjectsV2,
} from '@aws-sdk/client-s3';
import { InputError } from '../../../core/model/errors.ts';
import type { StoredBytes } from '../read-bytes.ts';
import { s3Client, s3Failure, statusOf } from './client.ts';
import { addressOf } from './url.ts';

/** The object with exactly this key, if there is one. */
export async function findObject(url: string): Promise<StoredBytes | undefined> {
  const address = addressOf(url);
  if (/(^|\/)$/.test(address.Key)) return undefined;
  try {
    const { ContentLength = 0, ETag } = await (await s3Client()).send(new HeadObjectCommand(address));
    return { path: url, bytes: ContentLength, etag: ETag };
  } catch (error) {
    // This answer has no body to give a reason in. The listing that follows will have one.
    if ([400, 403, 404].includes(statusOf(error) ?? 0)) return undefined;
    throw s3Failure(url, 'read', error);
  }
}

/** Every object whose URL starts with `prefix`, a page at a time. */
export async function* listObjects(prefix: string): AsyncGenerator<StoredBytes> {
  const { Bucket, Key: Prefix } = addressOf(prefix);
  try {
    for await (const page of pagesOf(Bucket, Prefix)) {
      for (const { Key, Size = 0, ETag } of page) yield { path: `s3://${Bucket}/${Key}`, bytes: Size, etag: ETag };
    }
  } catch (error) {
    throw s3Failure(prefix, 'listed', error);
  }
}

/** A server that cannot give the newer kind of listing is asked for the older, from where that left off. */
async function* pagesOf(Bucket: string, Prefix: string): AsyncGenerator<_Object[]> {
  const client = await s3Client();
  let Marker: string | undefined;
  try {
    for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket, Prefix })) {
      Marker = Contents.at(-1)?.Key ?? Marker;
      yield Contents;
    }
    return;
  } catch (error) {
    if (![500, 501].includes(statusOf(error) ?? 0)) throw error;
  }
  for (;;) {
    const {
      Contents = [],
      IsTruncated,
      NextMarker,
    } = await client.send(new ListObjectsCommand({ Bucket, Prefix, Marker }));
    yield Contents;
    if (!IsTruncated) return;
    const next = NextMarker || Contents.at(-1)?.Key;
    if (next === undefined || next === Marker) throw new Error('the server does not go on to the next page');
    Marker = next;
  }
}

/** S3 shows an object whole or not at all. */
export async function putObject(url: string, Body: Uint8Array): Promise<void> {
  const address = addressOf(url);
  if (/(^|\/)$/.test(address.Key)) throw new InputError(`${url} is a folder. Add the name of a file to it.`);
  try {
    await (await s3Client()).send(new PutObjectCommand({ ...address, Body }));
  } catch (error) {
    throw s3Failure(url, 'written', error);
  }
}
