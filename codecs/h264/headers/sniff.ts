import { splitAnnexB } from "../../common/nal/annex_b.ts";
import { unitsOf } from "../../common/nal/unit_heads.ts";
import type { Packet } from "../../common/packet.ts";
import {
  hasForbiddenBit,
  isReferenceUnit,
  NAL_IDR_SLICE,
  NAL_PPS,
  NAL_SEI,
  NAL_SLICE,
  NAL_SPS,
  nalType,
} from "./nal_types.ts";

const RECOVERY_POINT = 6;
const PROFILES = [44, 66, 77, 88, 100, 110, 122, 244];

/** Counts the NAL units in a file's first bytes that read as H.264 parameter sets. */
export function annexBScore(head: Uint8Array): number {
  let sequenceSets = 0;
  let pictureSets = 0;
  for (const unit of splitAnnexB(head)) {
    if (hasForbiddenBit(unit) || !isReferenceUnit(unit)) continue;
    if (nalType(unit) === NAL_SPS && PROFILES.includes(unit[1])) sequenceSets++;
    else if (nalType(unit) === NAL_PPS) pictureSets++;
  }
  return sequenceSets > 0 && pictureSets > 0 ? sequenceSets + pictureSets : 0;
}

/** An SEI message may make a recovery point of any picture, and players start at intra slices too. */
export function isDelta(packet: Packet): boolean {
  for (const unit of unitsOf(packet, 4)) {
    if (nalType(unit) === NAL_IDR_SLICE || (nalType(unit) === NAL_SEI && unit.includes(RECOVERY_POINT, 1))) {
      return false;
    }
    // With first_mb_in_slice at 0, slice_type 2 or 7 follows as 011 or 0001000.
    if (nalType(unit) === NAL_SLICE) return unit[1] >> 4 !== 0b1011 && unit[1] !== 0b10001000;
  }
  return false;
}
