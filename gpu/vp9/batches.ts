/** Deals transform blocks out to workgroups, in which each has as many lanes as it has rows. */

import * as l from "../../codecs/vp9/layout/control.ts";
import { field, sideOf } from "../../codecs/vp9/records.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import { BlockBatches } from "../common/block_batches.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";

export const BATCH_LANES = 64;
/** What a shader that works on batches starts with. */
export const BATCH_FILES: readonly string[] = [
  "common/residual.wgsl",
  "common/block_batches.wgsl",
  "vp9/transforms.wgsl",
  "vp9/batches.wgsl",
];

/** A batch has blocks of one size and type, which lie next to each other in the kind word. */
const SHAPE_BITS = 5;
const BATCHES = new BlockBatches(
  Array.from({ length: 1 << SHAPE_BITS }, (_, shape) => BATCH_LANES / sideOf(shape << l.KIND_SIZE)),
);

/** Runs a shader that uses `share_of` on the transform blocks whose kind word is `wanted`. */
export function dispatchBatches(picture: GpuPicture, shader: Shader, wanted: (kind: number) => boolean): void {
  const transforms = wordsOf(picture.section("transforms"));
  for (let index = 0; index * l.TRANSFORM_WORDS < transforms.length; index++) {
    const kind = transforms[index * l.TRANSFORM_WORDS + l.TRANSFORM_KIND];
    if (wanted(kind)) BATCHES.add(field(kind, l.KIND_SIZE, SHAPE_BITS), index);
  }
  BATCHES.dispatch(picture, shader);
}
