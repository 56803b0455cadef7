/** Checksums and digests. Node's modules for them take long to load, so that waits for the first use. */

import process from "node:process";

export function crc32(data: Uint8Array, value = 0): number {
  return process.getBuiltinModule("node:zlib").crc32(data, value);
}

export interface Digest {
  update(data: Uint8Array | string): Digest;
  digest(encoding: "hex"): string;
}

export function startDigest(algorithm: "md5" | "sha256"): Digest {
  return process.getBuiltinModule("node:crypto").createHash(algorithm);
}
