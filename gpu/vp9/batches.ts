/** Deals transform blocks out to workgroups, in which each has as many lanes as it has rows. */

import { wordsOf } from "../../codecs/bytes.ts";
import * as l from "../../codecs/vp9/layout/control.ts";
import { field, sideOf } from "../../codecs/vp9/records.ts";
import type { GpuPicture, Shader } from "../codec.ts";

/** A batch is BATCH_SLOTS words: the indices of blocks of one size and type, then NO_RECORD. */
export const BATCH = { BATCH_LANES: 64, BATCH_SLOTS: 16, NO_RECORD: -1 } as const;
/** The size and the type lie next to each other in the kind word. */
const SHAPE_BITS = 5;

/** Runs a shader that includes `batches.wgsl` on the transform blocks whose kind word is `wanted`. */
export function dispatchBatches(picture: GpuPicture, shader: Shader, wanted: (kind: number) => boolean): void {
  const transforms = wordsOf(picture.section("transforms"));
  const slots: number[] = [];
  // For each shape, the next slot of its open batch and the end of that batch.
  const next = new Int32Array(1 << SHAPE_BITS), end = new Int32Array(1 << SHAPE_BITS);
  for (let index = 0; index * l.TRANSFORM_WORDS < transforms.length; index++) {
    const kind = transforms[index * l.TRANSFORM_WORDS + l.TRANSFORM_KIND];
    if (!wanted(kind)) continue;
    const shape = field(kind, l.KIND_SIZE, SHAPE_BITS);
    if (next[shape] === end[shape]) {
      next[shape] = slots.length;
      end[shape] = slots.length + BATCH.BATCH_LANES / sideOf(kind);
      for (let slot = 0; slot < BATCH.BATCH_SLOTS; slot++) slots.push(BATCH.NO_RECORD);
    }
    slots[next[shape]++] = index;
  }
  if (slots.length === 0) return;
  picture.dispatch(shader, slots.length / BATCH.BATCH_SLOTS, [picture.addWork(Int32Array.from(slots))]);
}
