import * as l from "../../codecs/vp9/layout/control.ts";
import { BATCH_LANES } from "../../codecs/vp9/layout/work_lists.ts";
import { hasCoefficients, sideOf } from "../../codecs/vp9/records.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { BATCH_FILES } from "./batches.ts";
import { NETWORK, networkTable } from "./networks.ts";

export const DIT: Shader = {
  phase: "transform",
  files: [...BATCH_FILES, "common/walsh_hadamard.wgsl", "vp9/dit.wgsl"],
  constants: [l, { BATCH_LANES }, NETWORK],
  tables: { networks: networkTable() },
  sections: ["frame", "transforms", "coefficients"],
};

export function residualBytes(picture: GpuPicture): number {
  const last = wordsOf(picture.section("transforms")).subarray(-l.TRANSFORM_WORDS);
  if (last.length === 0) return 0;
  const kind = last[l.TRANSFORM_KIND];
  return 2 * (last[l.TRANSFORM_FIRST_RESIDUAL] + (hasCoefficients(kind) ? sideOf(kind) ** 2 : 0));
}
