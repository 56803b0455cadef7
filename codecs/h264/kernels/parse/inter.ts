/** mb_pred() and sub_mb_pred() of inter macroblocks (7.3.5.1, 7.3.5.2). */

import { word } from "../../../common/kernels/words.ts";
import {
  MB_QUADRANT_SHAPES_SHIFT,
  MB_SHAPE_SHIFT,
  SHAPE_QUARTERS,
  SHAPE_TWO_COLUMNS,
  SHAPE_TWO_ROWS,
  SHAPE_WHOLE,
} from "../../layout/macroblocks.ts";
import { SLICE_LIST_LENGTHS } from "../../layout/slices.ts";
import { SLICE_TYPE_B } from "../../layout/syntax.ts";
import { firstBlockOf, partsOf, QUADRANT } from "../bit_masks.ts";
import { differenceAt, DIRECT_BLOCKS, referenceOf, UNUSED_LIST } from "./context.ts";
import { directQuadrantShape, fillDirectMotion } from "./direct.ts";
import { MAX_KEPT_DIFFERENCE, readReferenceIndex, readVectorDifference } from "./elements.ts";
import { DIRECT_LAYOUT, LAYOUT_LISTS_SHIFT, layoutOf, P_8X8_REFERENCE_0, readSubLayout } from "./macroblock_types.ts";
import { fillReferences, fillVectors, finishSplitMotion, setNoMotion, setWholeMotion } from "./motion.ts";
import { Current, Slice } from "./state.ts";
import { predictVector } from "./vector_prediction.ts";

/** @inline */
function readReference(list: i32, block: i32): i32 {
  const length = word(Slice.entry, SLICE_LIST_LENGTHS + list) << <i32> (Current.field != 0);
  return length > 1 ? readReferenceIndex(list, block, length) : 0;
}

/** Reads the vector of a partition, whose place and size are in 4x4 blocks. @inline */
function readVector(list: i32, block: i32, width: i32, height: i32, reference: i32): i32 {
  const predicted = predictVector(list, block, width, height, reference);
  const difference = i32x4.splat(readVectorDifference(list, block));
  if (Slice.isCabac) {
    const sizes = i16x8.min_u(i16x8.abs(difference), i16x8.splat(<i16> MAX_KEPT_DIFFERENCE));
    const bytes = i8x16.narrow_i16x8_u(sizes, sizes);
    let row = differenceAt(Current.context, list, block);
    for (let y = 0; y < height; y++, row += 8) {
      if (width == 4) v128.store64_lane(row, bytes, 0);
      else if (width == 2) v128.store32_lane(row, bytes, 0);
      else v128.store16_lane(row, bytes, 0);
    }
  }
  return i32x4.extract_lane(i16x8.add(i32x4.splat(predicted), difference), 0);
}

function readWholeMotion(lists: i32): void {
  const reference0 = lists & 1 ? readReference(0, 0) : UNUSED_LIST;
  const reference1 = lists & 2 ? readReference(1, 0) : UNUSED_LIST;
  const vector0 = lists & 1 ? readVector(0, 0, 4, 4, reference0) : 0;
  setWholeMotion(reference0, vector0, reference1, lists & 2 ? readVector(1, 0, 4, 4, reference1) : 0);
}

/** Reads the vectors of a partition of `width` by `height` blocks that is split by `shape`. */
function readPartitionVectors(list: i32, first: i32, width: i32, height: i32, shape: i32): void {
  const reference = referenceOf(Current.context, list, first);
  if (shape & SHAPE_TWO_COLUMNS) width = 1;
  if (shape & SHAPE_TWO_ROWS) height = 1;
  for (let parts = partsOf(shape); parts != 0; parts &= parts - 1) {
    const block = first + (firstBlockOf(ctz(parts)) >> 1);
    fillVectors(list, block, width, height, readVector(list, block, width, height, reference));
  }
}

/**
 * @param layouts A byte for each quadrant at which a partition starts: how it is split, and the lists it uses.
 * @param quadrants Those of them that are not direct.
 */
function readSplitMotion(shape: i32, layouts: i32, quadrants: i32, hasReferences: bool): void {
  const width = shape & SHAPE_TWO_COLUMNS ? 2 : 4, height = shape & SHAPE_TWO_ROWS ? 2 : 4;
  const lists = Slice.type == SLICE_TYPE_B ? 2 : 1;
  for (let list = 0; list < lists; list++) {
    for (let left = quadrants; left != 0; left &= left - 1) {
      const quadrant = ctz(left), block = firstBlockOf(quadrant);
      const isUsed = layouts >> (8 * quadrant + LAYOUT_LISTS_SHIFT + list) & 1;
      fillReferences(
        list,
        block,
        width,
        height,
        !isUsed ? UNUSED_LIST : hasReferences ? readReference(list, block) : 0,
      );
    }
  }
  for (let list = 0; list < lists; list++) {
    for (let left = quadrants; left != 0; left &= left - 1) {
      const quadrant = ctz(left), block = firstBlockOf(quadrant), layout = layouts >> 8 * quadrant;
      if (layout >> (LAYOUT_LISTS_SHIFT + list) & 1) readPartitionVectors(list, block, width, height, layout & 3);
      else fillVectors(list, block, width, height, 0);
    }
  }
}

/** Reads the motion of an inter macroblock that is not direct, and returns the shapes for MB_INFO. */
export function readMotion(type: i32): i32 {
  const layout = layoutOf(type), shape = layout & 3;
  if (shape == SHAPE_WHOLE) {
    readWholeMotion(layout >> LAYOUT_LISTS_SHIFT);
    return 0;
  }
  let shapes = shape << MB_SHAPE_SHIFT;
  let quadrants = partsOf(shape);
  let layouts = 0, direct = 0;
  if (shape != SHAPE_QUARTERS) {
    layouts = (layout & 0b1100) | (layout >> 2 & 0b1100) * 0x010100;
  } else {
    for (let quadrant = 0; quadrant < 4; quadrant++) {
      const subLayout = readSubLayout();
      layouts |= subLayout << 8 * quadrant;
      shapes |= (subLayout & 3) << (MB_QUADRANT_SHAPES_SHIFT + 2 * quadrant);
      if (subLayout != DIRECT_LAYOUT) continue;
      quadrants ^= 1 << quadrant;
      direct |= QUADRANT << firstBlockOf(quadrant);
    }
  }
  if (direct == 0) setNoMotion();
  else {
    fillDirectMotion();
    store<u16>(Current.context, direct, DIRECT_BLOCKS);
    for (let left = quadrants ^ 15; left != 0; left &= left - 1) shapes |= directQuadrantShape(ctz(left));
  }
  readSplitMotion(shape, layouts, quadrants, type != P_8X8_REFERENCE_0);
  finishSplitMotion(shapes);
  return shapes;
}
