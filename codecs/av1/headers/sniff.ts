/** Recognises a bare stream of OBUs, and its key frames. */

import { isDamage } from "../../../runtime/errors.ts";
import type { Packet } from "../../common/packet.ts";
import { type Obu, OBU_FRAME, OBU_FRAME_HEADER, OBU_SEQUENCE_HEADER, OBU_TEMPORAL_DELIMITER } from "./obu.ts";
import { sizedAt, splitAnnexB, splitObus } from "./obu.ts";

/** More than the parameter sets that the other codecs count can come to by chance. */
const CERTAIN = 1000;
/** In the first byte of a sequence header (5.5.1). */
const REDUCED_STILL_PICTURE_HEADER = 8;

/** Whether the data starts as a temporal unit of Annex B does: three sizes, each within the last, and a delimiter. */
export function isAnnexB(head: Uint8Array): boolean {
  let at = 0, end = Infinity;
  for (let depth = 0; depth < 3; depth++) {
    const extent = sizedAt(head, at);
    if (!extent || extent.end > end || extent.end === extent.start) return false;
    ({ start: at, end } = extent);
  }
  return head[at] >> 3 === OBU_TEMPORAL_DELIMITER;
}

/** A stream starts with a temporal delimiter or a sequence header, and has one of those and then a frame. */
function startsStream(obus: Iterable<Obu>): boolean {
  let isFirst = true, hasSequence = false;
  for (const { type } of obus) {
    if (isFirst && type !== OBU_TEMPORAL_DELIMITER && type !== OBU_SEQUENCE_HEADER) return false;
    if (hasSequence && (type === OBU_FRAME || type === OBU_FRAME_HEADER)) return true;
    isFirst = false;
    hasSequence ||= type === OBU_SEQUENCE_HEADER;
  }
  return false;
}

export function obuScore(head: Uint8Array): number {
  try {
    return startsStream(isAnnexB(head) ? splitAnnexB(head) : splitObus(head)) ? CERTAIN : 0;
  } catch (error) {
    if (isDamage(error)) return 0;
    throw error;
  }
}

/** A frame's header starts with show_existing_frame and frame_type, which are 0 for a key frame (5.9.2). */
export function isDelta({ data }: Packet): boolean {
  try {
    for (const { type, payload: [first] } of splitObus(data)) {
      if (type === OBU_SEQUENCE_HEADER && first & REDUCED_STILL_PICTURE_HEADER) return false;
      if (type === OBU_FRAME || type === OBU_FRAME_HEADER) return first >> 5 !== 0;
    }
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  return false;
}
