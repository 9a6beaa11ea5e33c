import { isRecord } from '../../core/input.js';

/** JSON with no blanks and with sorted keys, so that a formatter or a database may lay a file out anew. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join(',')}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const members = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`);
  return `{${members.join(',')}}`;
}

/** The CRC-32 of zip and PNG. Web Crypto's digests are asynchronous, and this guards against accidents only. */
function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 255];
  return ~crc >>> 0;
}

/** Eight hexadecimal digits that depend on the values in parsed JSON, and not on how they were spelled. */
export function checksumOf(json: unknown): string {
  const bytes = new TextEncoder().encode(canonical(json));
  return crc32(bytes).toString(16).padStart(8, '0');
}
