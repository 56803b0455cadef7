/** A pass's kernel that writes the picture's work lists for the GPU, all in its first band. */

import { sectionBytes } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { borrowWords, NO_SHAPE, startLists, writeBatches } from "../../../common/kernels/work_lists.ts";
import { SECTION_TRANSFORMS, SECTION_WORK_LISTS } from "../../layout/sections.ts";
import * as t from "../../layout/transforms.ts";
import * as l from "../../layout/work_lists.ts";
import { selectPicture } from "../current.ts";
import { log2SizeOf, TRANSFORM_BYTES, transformAt } from "../transform_fields.ts";
import { scheduleIntra } from "./intra_schedule.ts";

/** Blocks of each size in BATCH_SAMPLES. */
const CAPACITIES: usize = memory.data<u8>([64, 16, 4, 1]);
const RESIDUAL_BITS = ((1 << t.FIELD_KIND_BITS) - 1) << t.FIELD_KIND_SHIFT;

/** Takes the blocks that have some of the flags `withAny`, and none of `without`. */
function batchTransforms(list: i32, shapes: usize, count: i32, withAny: i32, without: i32): void {
  for (let index = 0, transform = transformAt(0); index < count; index++, transform += TRANSFORM_BYTES) {
    const flags = word(transform, t.TRANSFORM_FLAGS), isTaken = ((flags & withAny) != 0) & ((flags & without) == 0);
    store<u8>(shapes + index, select(log2SizeOf(flags) - l.SMALLEST_LOG2_SIZE, NO_SHAPE, isTaken));
  }
  writeBatches(list, shapes, count, CAPACITIES);
}

export function writeWorkLists(picture: usize, _frame: usize, band: i32, wanted: i32): void {
  if (band > 0) return;
  selectPicture(picture);
  startLists(picture, SECTION_WORK_LISTS);
  const count = sectionBytes(picture, SECTION_TRANSFORMS) / <i32> TRANSFORM_BYTES,
    shapes = borrowWords((count + 3) >> 2);
  if (wanted >> l.LIST_TRANSFORMS & 1) batchTransforms(l.LIST_TRANSFORMS, shapes, count, RESIDUAL_BITS, 0);
  if (wanted >> l.LIST_CROSS_COMPONENT & 1) {
    batchTransforms(l.LIST_CROSS_COMPONENT, shapes, count, -1 << t.FIELD_CROSS_SCALE_SHIFT, 0);
  }
  if (wanted >> l.LIST_INTER_RESIDUALS & 1) {
    batchTransforms(l.LIST_INTER_RESIDUALS, shapes, count, RESIDUAL_BITS, t.FLAG_INTRA);
  }
  if (wanted >> l.LIST_INTRA & 1) scheduleIntra(count);
}
