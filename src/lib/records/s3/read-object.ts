import type { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { InputError } from '../../../core/model/errors.ts';
import type { Chunks, StoredBytes } from '../byte-stream.ts';
import { mostAttempts, s3Client, s3Failure, statusOf } from './client.ts';
import { addressOf } from './url.ts';

const FIRST_PAUSE = 100;

/**
 * The bytes of an object from `start` on. The SDK retries only until a reply begins, so one that breaks off later is
 * resumed here, from the first byte that is missing.
 */
export async function* readObject(object: StoredBytes, start: number): Chunks {
  let [at, failures] = [start, 0];
  while (at < object.bytes) {
    const body = await request(object, at);
    try {
      for await (const chunk of body as AsyncIterable<Buffer>) {
        [at, failures] = [at + chunk.length, 0];
        yield chunk;
      }
      if (at < object.bytes) throw new Error('the reply ended early');
    } catch (error) {
      if (++failures >= mostAttempts()) throw s3Failure(object.path, 'read', error);
      await setTimeout(FIRST_PAUSE * 2 ** (failures - 1));
    } finally {
      body.destroy();
    }
  }
}

/** Requests the version of the object that was listed, so that a resumed read never mixes two versions. */
async function request({ path, bytes, etag }: StoredBytes, from: number): Promise<Readable> {
  const changed = (): InputError =>
    new InputError(`${path} changed while it was being read, so nothing was written. Crawl again.`);
  const Range = from > 0 ? `bytes=${from}-` : undefined;
  const command = new GetObjectCommand({ ...addressOf(path), Range, IfMatch: etag });
  const { Body, ETag, ContentRange, ContentLength } = await (await s3Client()).send(command).catch((error: unknown) => {
    throw [412, 416].includes(statusOf(error) ?? 0) ? changed() : s3Failure(path, 'read', error);
  });
  const body = Body as Readable;
  const refuse = (error: InputError): never => {
    body.on('error', () => {}).destroy();
    throw error;
  };
  // Not every server heeds If-Match or Range.
  if (ETag?.replaceAll('"', '') !== etag?.replaceAll('"', '')) refuse(changed());
  if (Range && !ContentRange?.startsWith(`bytes ${from}-`))
    refuse(new InputError(`${path} cannot be read in parts, as its server ignores Range. Crawl a copy of it.`));
  if (ContentLength !== undefined && ContentLength !== bytes - from) refuse(changed());
  return body;
}
