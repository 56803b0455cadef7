/** Digests. Node's module for them takes long to load, so that waits for the first use. */

import process from "node:process";

export interface Digest {
  update(data: Uint8Array | string): Digest;
  digest(encoding: "hex"): string;
}

export function startDigest(algorithm: "md5" | "sha256"): Digest {
  return process.getBuiltinModule("node:crypto").createHash(algorithm);
}
