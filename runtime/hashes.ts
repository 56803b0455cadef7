/** Checksums and digests. */

import { createHash } from "node:crypto";

export { crc32 } from "node:zlib";

export interface Digest {
  update(data: Uint8Array | string): Digest;
  digest(encoding: "hex"): string;
}

export function startDigest(algorithm: "md5" | "sha256"): Digest {
  return createHash(algorithm);
}
