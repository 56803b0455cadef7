import * as l from "../../codecs/av1/layout/control.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { NETWORK, networkTable } from "./networks.ts";
import { av1Shader } from "./shader.ts";

export const DIT: Shader = av1Shader({
  phase: "transform",
  files: [
    "common/block_batches.wgsl",
    "av1/transforms.wgsl",
    "av1/dequantise.wgsl",
    "common/walsh_hadamard.wgsl",
    "av1/dit.wgsl",
  ],
  constants: [NETWORK],
  // Transform_Row_Shift, by the sum of log2 of the sides in units.
  tables: { networks: networkTable(), row_shifts: [0, 0, 1, 1, 2, 1, 2, 1, 2] },
  sections: ["frame", "transforms", "coefficients"],
});

export function residualBytes(picture: GpuPicture): number {
  const last = wordsOf(picture.section("transforms")).subarray(-l.TRANSFORM_BYTES / 4);
  if (last.length === 0) return 0;
  const kind = last[l.TRANSFORM_KIND], samples = 16 << (kind >> l.KIND_WIDTH & 7) << (kind >> l.KIND_HEIGHT & 7);
  return 2 * (last[l.TRANSFORM_FIRST_RESIDUAL] + (kind >>> l.KIND_COUNT ? samples : 0));
}
