import { CTU_SAO, CTU_WORDS, SAO_MODE, SAO_OFF, SAO_WORDS } from "../../codecs/hevc/layout/ctus.ts";
import { TOOL_SAO } from "../../codecs/hevc/layout/parameters.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { CONSTANTS, usesTool } from "./control.ts";
import { dispatchOverPlanes } from "./plane_grid.ts";

const SAO_SQUARE = 4;

export const SAO: Shader = {
  phase: "sao",
  files: ["common/patch.wgsl", "hevc/plane_grid.wgsl", "hevc/sao.wgsl"],
  constants: CONSTANTS,
  sections: ["parameters", "slices", "ctus", "units"],
};

/** A slice may turn SAO on and then use it nowhere. */
function hasOffsets(picture: GpuPicture): boolean {
  const ctus = wordsOf(picture.section("ctus"));
  for (let ctu = 0; ctu < ctus.length; ctu += CTU_WORDS) {
    for (let plane = 0; plane < 3; plane++) {
      if ((ctus[ctu + CTU_SAO + plane * SAO_WORDS + SAO_MODE] & 0xff) !== SAO_OFF) return true;
    }
  }
  return false;
}

export function sao(picture: GpuPicture): void {
  if (!usesTool(picture, TOOL_SAO) || !hasOffsets(picture)) return;
  picture.moveFrameToSource();
  dispatchOverPlanes(picture, SAO, SAO_SQUARE);
}
