import { crc32, deflateRawSync, zstdCompressSync } from 'node:zlib';
import avsc from 'avsc';
import { snappyCompress } from 'hysnappy';

const CODECS = {
  deflate: deflateRawSync,
  zstandard: zstdCompressSync,
  snappy(block) {
    const checksum = Buffer.alloc(4);
    checksum.writeUInt32BE(crc32(block));
    return Buffer.concat([snappyCompress(block), checksum]);
  },
};

// avsc's own long stops at 2^53.
const exactLong = avsc.types.LongType.__with({
  fromBuffer: (bytes) => bytes.readBigInt64LE(),
  toBuffer: (value) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value) => typeof value === 'bigint' || Number.isInteger(value),
  compare: (a, b) => Number(a - b),
});

export function avroRecord(fields, name = 'row') {
  return { type: 'record', name, fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })) };
}

/** An Avro file whose values avsc encodes, with `perBlock` records in each block. */
export function avroFile(schema, records, codec = 'null', perBlock = 7) {
  const typeHook = (part) => (part === 'long' || part.type === 'long' ? exactLong : undefined);
  const type = avsc.Type.forSchema(schema, { typeHook });
  const encode = (kind, value) => avsc.Type.forSchema(kind).toBuffer(value);
  const sync = Buffer.alloc(16, 7);
  const metadata = { 'avro.schema': JSON.stringify(schema), 'avro.codec': codec };
  const parts = [Buffer.from('Obj\x01'), encode({ type: 'map', values: 'string' }, metadata), sync];
  for (let at = 0; at < records.length; at += perBlock) {
    const values = records.slice(at, at + perBlock).map((record) => type.toBuffer(record));
    const block = Buffer.concat(values);
    parts.push(encode('long', values.length), encode('bytes', CODECS[codec]?.(block) ?? block), sync);
  }
  return Buffer.concat(parts);
}
