/** `../crc32.ts` for browsers. */

import crc from "crc-32";

export function crc32(data: Uint8Array, value = 0): number {
  return crc.buf(data, value) >>> 0;
}
