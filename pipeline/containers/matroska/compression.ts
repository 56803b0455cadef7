/** Undoes the compression that a Matroska track may have on top of its codec's (RFC 9559, 5.1.4.1.31). */

import { checkPacketSize } from "../../../codecs/common/limits.ts";
import { concatBytes } from "../../../runtime/bytes.ts";
import { damaged, PelpipeError, unsupported } from "../../../runtime/errors.ts";
import type { Master } from "./ebml.ts";

const ALGORITHMS = { zlib: 0, headerStripping: 3 };
const SCOPES = { frames: 1, record: 2 };

/** zlib, or the bytes that were taken from the start of each frame. */
export type Encoding = "zlib" | Uint8Array;

/** Undefined if the track is encrypted. */
export function readEncodings(parent: Master): { ofFrames: Encoding[]; ofRecord: Encoding[] } | undefined {
  const encodings = { ofFrames: [] as Encoding[], ofRecord: [] as Encoding[] };
  for (const element of parent.children("ContentEncoding").reverse()) {
    if (element.bytes("ContentEncryption")) return undefined;
    const compression = element.child("ContentCompression");
    const algorithm = compression.uint("ContentCompAlgo") ?? ALGORITHMS.zlib;
    if (!Object.values(ALGORITHMS).includes(algorithm)) throw unsupported("a Matroska track in bzip2 or LZO");
    const encoding = algorithm === ALGORITHMS.zlib ? "zlib" : compression.bytes("ContentCompSettings");
    const scope = element.uint("ContentEncodingScope") ?? SCOPES.frames;
    if (encoding && scope & SCOPES.frames) encodings.ofFrames.push(encoding);
    if (encoding && scope & SCOPES.record) encodings.ofRecord.push(encoding);
  }
  return encodings;
}

async function inflate(data: Uint8Array): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const piece of new Blob([data.slice()]).stream().pipeThrough(new DecompressionStream("deflate"))) {
      checkPacketSize(length += piece.length, "a compressed Matroska frame");
      pieces.push(piece);
    }
  } catch (error) {
    throw error instanceof PelpipeError ? error : damaged("a compressed Matroska frame cannot be unpacked");
  }
  return concatBytes(pieces);
}

export async function undo(encodings: Encoding[], data: Uint8Array): Promise<Uint8Array> {
  for (const encoding of encodings) data = encoding === "zlib" ? await inflate(data) : concatBytes([encoding, data]);
  return data;
}
