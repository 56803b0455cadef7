/** Recognises a bare stream of OBUs. */

import { isDamage } from "../../../runtime/errors.ts";
import { type Obu, OBU_FRAME, OBU_FRAME_HEADER, OBU_SEQUENCE_HEADER, OBU_TEMPORAL_DELIMITER } from "./obu.ts";
import { sizedAt, splitAnnexB, splitObus } from "./obu.ts";

/** More than the parameter sets that the other codecs count can come to by chance. */
const CERTAIN = 1000;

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
