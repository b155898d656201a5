import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { PartialSource } from './partial.ts';

// A value that three subjects sent to one shard and two to another must be stored, and neither shard may show it. Each
// seals what it holds back with a key that comes from the input, so the merge need not read all of the input again.

const CIPHER = 'aes-256-gcm';
const [SALT_BYTES, TAG_BYTES] = [16, 16];

function keyAndNonce(secret: Buffer, salt: Buffer): [Buffer, Buffer] {
  const derived = Buffer.from(hkdfSync('sha256', secret, salt, 'seal', 44));
  return [derived.subarray(0, 32), derived.subarray(32)];
}

export function seal(sources: readonly PartialSource[], secret: Buffer): string {
  const salt = randomBytes(SALT_BYTES);
  const cipher = createCipheriv(CIPHER, ...keyAndNonce(secret, salt));
  const content = [cipher.update(gzipSync(JSON.stringify(sources), { level: 1 })), cipher.final()];
  return Buffer.concat([salt, cipher.getAuthTag(), ...content]).toString('base64');
}

export function unseal(sealed: string, secret: Buffer): PartialSource[] {
  const bytes = Buffer.from(sealed, 'base64');
  const decipher = createDecipheriv(CIPHER, ...keyAndNonce(secret, bytes.subarray(0, SALT_BYTES)));
  decipher.setAuthTag(bytes.subarray(SALT_BYTES, SALT_BYTES + TAG_BYTES));
  const content = Buffer.concat([decipher.update(bytes.subarray(SALT_BYTES + TAG_BYTES)), decipher.final()]);
  return JSON.parse(gunzipSync(content).toString()) as PartialSource[];
}
