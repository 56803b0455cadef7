import { TRANSFORM_FLAGS, TRANSFORM_WORDS } from "../../codecs/hevc/layout/transforms.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import { BlockBatches } from "../common/block_batches.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { log2SizeOf } from "./control.ts";
import { BATCH_SAMPLES, SMALLEST_LOG2_SIZE } from "./layout.ts";

/** What a shader that works on transform blocks starts with. */
export const TRANSFORM_FILES: readonly string[] = [
  "common/residual.wgsl",
  "common/block_batches.wgsl",
  "hevc/transforms.wgsl",
];

const BATCHES = new BlockBatches([4, 8, 16, 32].map((size) => BATCH_SAMPLES / size ** 2));

/** Which transform blocks a shader takes: those with none of the flag bits `without`, and some of `withAny`. */
export interface Selection {
  withAny: number;
  without: number;
}

/** Dispatches a shader that uses `batch_member` once over some of the transform blocks, with a lane for each quad. */
export function dispatchOverTransforms(picture: GpuPicture, shader: Shader, { withAny, without }: Selection): void {
  const transforms = wordsOf(picture.section("transforms"));
  for (let index = 0, at = TRANSFORM_FLAGS; at < transforms.length; index++, at += TRANSFORM_WORDS) {
    const flags = transforms[at];
    if (flags & withAny && !(flags & without)) BATCHES.add(log2SizeOf(flags) - SMALLEST_LOG2_SIZE, index);
  }
  BATCHES.dispatch(picture, shader);
}
