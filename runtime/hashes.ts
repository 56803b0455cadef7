import { nodeModule } from "./process.ts";

export interface Digest {
  update(data: Uint8Array | string): Digest;
  digest(encoding: "hex"): string;
}

export function startDigest(algorithm: "md5" | "sha256"): Digest {
  return nodeModule("node:crypto").createHash(algorithm);
}
