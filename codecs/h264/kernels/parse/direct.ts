/** Direct prediction (8.4.1.2.2, 8.4.1.2.3). */

import { STRUCTURE_FRAME, STRUCTURE_TOP_FIELD } from "../../../common/kernels/descriptors.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import {
  MB_QUADRANT_SHAPES_SHIFT,
  MB_SHAPE_SHIFT,
  SHAPE_QUARTERS,
  SHAPE_TWO_COLUMNS,
  SHAPE_TWO_ROWS,
} from "../../layout/macroblocks.ts";
import {
  REFERENCE_DISTANCE,
  REFERENCE_FRAME_ID,
  REFERENCE_LONG_TERM,
  REFERENCE_PICTURE,
  REFERENCE_STRUCTURE_SHIFT,
  SLICE_LIST_LENGTHS,
} from "../../layout/slices.ts";
import { HEADER_SPATIAL_DIRECT, USES_CORNER_MOTION, USES_DIRECT_8X8_INFERENCE } from "../../layout/syntax.ts";
import { ALL_BLOCKS, firstBlockOf, QUADRANT } from "../bit_masks.ts";
import { distanceScale } from "../distance.ts";
import { Picture, REFERENCE_BYTES } from "../picture.ts";
import {
  Collocated,
  findCollocated,
  isInField,
  STORED_FIELD,
  STORED_FIRST_REFERENCE,
  STORED_ID_SHIFT,
  STORED_INTRA,
  STORED_STRUCTURE_SHIFT,
  STORED_VECTORS,
  storedAt,
} from "./collocated.ts";
import { packVector, referenceOf, UNUSED_LIST, vectorOf } from "./context.ts";
import { fillReferences, fillVectors, finishSplitMotion, setWholeMotion } from "./motion.ts";
import { Current, Slice } from "./state.ts";
import { gatherNearby, medianPrediction, Nearby } from "./vector_prediction.ts";

/** The outcome of spatial direct prediction, before blocks that stand still are seen to. */
class Spatial {
  static reference0: i32 = 0;
  static reference1: i32 = 0;
  static vector0: i32 = 0;
  static vector1: i32 = 0;
}

/** The blocks that get motion of their own: each quadrant's first, or all. @inline */
function directBlocks(): i32 {
  return Slice.pictureFlags & USES_DIRECT_8X8_INFERENCE ? 0x0505 : ALL_BLOCKS;
}

/** The lowest reference index in `Nearby` that is not negative. @inline */
function lowestReference(): i32 {
  const lowest = min(min(<u32> Nearby.referenceA, <u32> Nearby.referenceB), <u32> Nearby.referenceC);
  return max(<i32> lowest, UNUSED_LIST);
}

/** The blocks for which colZeroFlag is 1. */
function stillBlocks(): i32 {
  if (Slice.collocated == 0 || word(Current.list1, REFERENCE_PICTURE) & REFERENCE_LONG_TERM) return 0;
  if (Slice.pictureFlags & USES_CORNER_MOTION) {
    const stored = storedAt(Slice.collocated, Current.y);
    const excess = i16x8.sub_sat_u(i16x8.abs(v128.load(stored, 4 * STORED_VECTORS)), i16x8.splat(1));
    const isLater = v128.andnot(i32x4.splat(STORED_FIRST_REFERENCE), v128.load(stored));
    const quadrants = i32x4.bitmask(i32x4.eq(v128.or(excess, isLater), i32x4.splat(0)));
    return ((quadrants & 1) | (quadrants & 2) << 1 | (quadrants & 4) << 6 | (quadrants & 8) << 7) * QUADRANT;
  }
  let still = 0;
  for (let blocks = directBlocks(); blocks != 0; blocks &= blocks - 1) {
    findCollocated(ctz(blocks));
    const x = <i32> <i16> Collocated.vector, y = Collocated.vector >> 16;
    if (Collocated.reference & STORED_FIRST_REFERENCE && abs(x) <= 1 && abs(y) <= 1) still |= blocks & -blocks;
  }
  return directBlocks() == ALL_BLOCKS ? still : still * QUADRANT;
}

/** Fills `Spatial`, and returns the blocks in which a reference index of 0 means a zero vector. @inline */
function predictSpatially(): i32 {
  gatherNearby(0, 0, 4);
  const reference0 = lowestReference();
  const vector0 = Spatial.vector0 = select<i32>(medianPrediction(reference0), 0, reference0 >= 0);
  gatherNearby(1, 0, 4);
  const reference1 = lowestReference();
  const vector1 = Spatial.vector1 = select<i32>(medianPrediction(reference1), 0, reference1 >= 0);
  const hasNone = (reference0 & reference1) < 0;
  Spatial.reference0 = select<i32>(0, reference0, hasNone);
  Spatial.reference1 = select<i32>(0, reference1, hasNone);
  const couldStop = select<i32>(vector0, 0, reference0 == 0) | select<i32>(vector1, 0, reference1 == 0);
  // With corner motion, finding the blocks costs less than a mispredicted branch.
  return (Slice.pictureFlags & USES_CORNER_MOTION) | couldStop ? select<i32>(stillBlocks(), 0, couldStop) : 0;
}

/** @inline */
function unlessStill(vector: i32, reference: i32, isStill: i32): i32 {
  return select<i32>(0, vector, isStill & <i32> (reference == 0));
}

function fillSpatially(still: i32): void {
  const size = directBlocks() == ALL_BLOCKS ? 1 : 2;
  fillReferences(0, 0, 4, 4, Spatial.reference0);
  fillReferences(1, 0, 4, 4, Spatial.reference1);
  for (let blocks = directBlocks(); blocks != 0; blocks &= blocks - 1) {
    const block = ctz(blocks);
    fillVectors(0, block, size, size, unlessStill(Spatial.vector0, Spatial.reference0, still >> block));
    fillVectors(1, block, size, size, unlessStill(Spatial.vector1, Spatial.reference1, still >> block));
  }
}

/** The lowest index in list 0 of the picture that the collocated block predicts from. */
function mapReference(stored: i32): i32 {
  let structure = STRUCTURE_FRAME;
  if (isInField()) {
    const own = Current.field ? STRUCTURE_TOP_FIELD + (Current.y & 1) : Picture.structure;
    structure = stored & STORED_FIELD ? bitField(stored, STORED_STRUCTURE_SHIFT, 2) : own;
  }
  const length = word(Slice.entry, SLICE_LIST_LENGTHS) << <i32> (Current.field != 0);
  for (let index = 0, entry = Current.list0; index < length; index++, entry += REFERENCE_BYTES) {
    if (word(entry, REFERENCE_FRAME_ID) != stored >>> STORED_ID_SHIFT) continue;
    if (bitField(word(entry, REFERENCE_PICTURE), REFERENCE_STRUCTURE_SHIFT, 2) == structure) return index;
  }
  return 0;
}

function fillTemporally(): void {
  const size = directBlocks() == ALL_BLOCKS ? 1 : 2;
  fillReferences(1, 0, 4, 4, 0);
  for (let blocks = directBlocks(); blocks != 0; blocks &= blocks - 1) {
    const block = ctz(blocks);
    findCollocated(block);
    const stored = Collocated.reference;
    const reference = stored & STORED_INTRA ? 0 : mapReference(stored);
    const x = <i32> <i16> Collocated.vector;
    let y = Collocated.vector >> 16;
    if (((stored & STORED_FIELD) != 0) != isInField()) y = isInField() ? y / 2 : y * 2;
    const entry = Current.list0 + reference * REFERENCE_BYTES;
    const isUnscaled = (word(entry, REFERENCE_PICTURE) & REFERENCE_LONG_TERM) != 0 ||
      word(entry, REFERENCE_DISTANCE) == word(Current.list1, REFERENCE_DISTANCE);
    const scale = isUnscaled ? 256 : distanceScale(entry, Current.list1);
    const x0 = (scale * x + 128) >> 8, y0 = (scale * y + 128) >> 8;
    fillReferences(0, block & 10, 2, 2, reference);
    fillVectors(0, block, size, size, packVector(x0, y0));
    fillVectors(1, block, size, size, packVector(x0 - x, y0 - y));
  }
}

/** Fills the whole context with direct motion, of which B_8x8 keeps some quadrants. */
export function fillDirectMotion(): void {
  if (Slice.flags & HEADER_SPATIAL_DIRECT) fillSpatially(predictSpatially());
  else fillTemporally();
}

function moveAlike(a: i32, b: i32): bool {
  const context = Current.context;
  return ((vectorOf(context, 0, a) ^ vectorOf(context, 0, b)) | (vectorOf(context, 1, a) ^ vectorOf(context, 1, b)) |
    (referenceOf(context, 0, a) ^ referenceOf(context, 0, b))) == 0;
}

/** The simplest shape for four blocks that lie `step` blocks apart. */
function simplestShape(first: i32, step: i32): i32 {
  const below = first + 4 * step;
  return (moveAlike(first, below) && moveAlike(first + step, below + step) ? 0 : SHAPE_TWO_ROWS) |
    (moveAlike(first, first + step) && moveAlike(below, below + step) ? 0 : SHAPE_TWO_COLUMNS);
}

/** The shape of a direct quadrant, in its place in MB_INFO. */
export function directQuadrantShape(quadrant: i32): i32 {
  if (Slice.pictureFlags & USES_DIRECT_8X8_INFERENCE) return 0;
  return simplestShape(firstBlockOf(quadrant), 1) << (MB_QUADRANT_SHAPES_SHIFT + 2 * quadrant);
}

/** Sets the motion of B_Skip or B_Direct_16x16, and returns the shapes for MB_INFO. */
export function setDirectMotion(): i32 {
  if (Slice.flags & HEADER_SPATIAL_DIRECT) {
    const still = predictSpatially();
    // None or all, in one test.
    if (((still + 1) & ALL_BLOCKS) <= 1) {
      const reference0 = Spatial.reference0, reference1 = Spatial.reference1;
      const vector0 = unlessStill(Spatial.vector0, reference0, still);
      setWholeMotion(reference0, vector0, reference1, unlessStill(Spatial.vector1, reference1, still));
      return 0;
    }
    fillSpatially(still);
  } else {
    fillTemporally();
  }
  let shapes = 0;
  for (let quadrant = 0; quadrant < 4; quadrant++) shapes |= directQuadrantShape(quadrant);
  shapes |= (shapes != 0 ? SHAPE_QUARTERS : simplestShape(0, 2)) << MB_SHAPE_SHIFT;
  const context = Current.context;
  if (shapes != 0) finishSplitMotion(shapes);
  else {setWholeMotion(
      referenceOf(context, 0, 0),
      vectorOf(context, 0, 0),
      referenceOf(context, 1, 0),
      vectorOf(context, 1, 0),
    );}
  return shapes;
}
