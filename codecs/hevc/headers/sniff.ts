import { splitAnnexB } from "../../common/nal/annex_b.ts";
import { unitsOf } from "../../common/nal/unit_heads.ts";
import type { Packet } from "../../common/packet.ts";
import { isIrap, isSlice, PPS, SPS, VPS } from "./nal_types.ts";

/** Counts the NAL units in a file's first bytes that read as HEVC parameter sets of the base layer. */
export function annexBScore(head: Uint8Array): number {
  const seen = new Set<number>();
  let score = 0;
  for (const unit of splitAnnexB(head)) {
    const type = unit[0] >> 1;
    // The forbidden bit and nuh_layer_id are 0, and so is the temporal id of the first parameter sets.
    if (type < VPS || type > PPS || (unit[0] & 1) !== 0 || unit[1] !== 1) continue;
    seen.add(type);
    score++;
  }
  return seen.has(SPS) && seen.has(PPS) ? score : 0;
}

export function isDelta(packet: Packet): boolean {
  const types = Array.from(unitsOf(packet, 21), (unit) => unit[0] >> 1).filter(isSlice);
  return types.length > 0 && !isIrap(types[0]);
}
