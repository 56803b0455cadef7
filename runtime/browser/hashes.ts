/** `../hashes.ts` for browsers, whose own digests have no MD5 and must be awaited. */

import { md5 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Digest } from "../hashes.ts";

export function startDigest(algorithm: "md5" | "sha256"): Digest {
  const hash = (algorithm === "md5" ? md5 : sha256).create();
  const digest: Digest = {
    update(data: Uint8Array | string): Digest {
      hash.update(typeof data === "string" ? utf8ToBytes(data) : data);
      return digest;
    },
    digest: () => bytesToHex(hash.digest()),
  };
  return digest;
}
