import { splitAnnexB } from "../../common/nal/annex_b.ts";
import { hasForbiddenBit, isReferenceUnit, NAL_PPS, NAL_SPS, nalType } from "./nal_types.ts";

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
