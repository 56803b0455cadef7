/** Takes the frames out of a block (RFC 9559, section 10). */

import { viewOf } from "../../../runtime/bytes.ts";
import { damaged } from "../../../runtime/errors.ts";
import { ID, Master, numberBytes, readNumber } from "./ebml.ts";
import type { Element } from "./walk.ts";

const LACING = { none: 0, xiph: 1, fixed: 2, ebml: 3 };
const ALPHA_ADDITION = 1;

export interface Block {
  /** In ticks from the cluster's timestamp. */
  time: number;
  duration?: number;
  frames: Uint8Array[];
  alpha?: Uint8Array;
}

function unlace(bytes: Uint8Array, lacing: number): Uint8Array[] {
  if (lacing === LACING.none) return [bytes];
  const count = bytes[0] + 1;
  const sizes: number[] = [];
  let at = 1;
  while (sizes.length < count - 1) {
    let size = 0;
    if (lacing === LACING.fixed) size = Math.floor((bytes.length - 1) / count);
    else if (lacing === LACING.xiph) {
      do size += bytes[at]; while (bytes[at++] === 255);
    } else {
      const length = numberBytes(bytes[at]);
      // All but the first are signed differences.
      size = readNumber(bytes, at) + (sizes.length > 0 ? sizes.at(-1)! - (2 ** (7 * length - 1) - 1) : 0);
      at += length;
    }
    if (!(size >= 0)) throw damaged("a laced Matroska block is cut short");
    sizes.push(size);
  }
  return [...sizes.map((size) => bytes.subarray(at, at += size)), bytes.subarray(at)];
}

/** Reads a SimpleBlock or a BlockGroup. Undefined if it is another track's. */
export function readBlock({ id, content }: Element, track: number): Block | undefined {
  const group = id === ID.BlockGroup ? new Master(content) : undefined;
  const bytes = group ? group.bytes("Block") ?? new Uint8Array() : content;
  const at = numberBytes(bytes[0]);
  if (at > 8 || bytes.length < at + 3) throw damaged("a Matroska block has no valid header");
  if (readNumber(bytes, 0) !== track) return undefined;
  return {
    time: viewOf(bytes).getInt16(at),
    duration: group?.uint("BlockDuration"),
    frames: unlace(bytes.subarray(at + 3), bytes[at + 2] >> 1 & 3),
    alpha: group?.child("BlockAdditions").children("BlockMore")
      .find((more) => (more.uint("BlockAddID") ?? ALPHA_ADDITION) === ALPHA_ADDITION)?.bytes("BlockAdditional"),
  };
}
