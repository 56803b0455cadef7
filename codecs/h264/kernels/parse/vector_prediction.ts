/** Prediction of motion vectors from neighbouring partitions (8.4.1.3). */

import { swapOrder } from "../bit_masks.ts";
import { NO_NEIGHBOUR, referenceOf, UNAVAILABLE, vectorOf } from "./context.ts";
import { hasConvertedLeft } from "./neighbours.ts";
import { Current } from "./state.ts";

/** The motion of neighbours A, B and C in one list. */
export class Nearby {
  static referenceA: i32 = 0;
  static referenceB: i32 = 0;
  static referenceC: i32 = 0;
  static vectorA: i32 = 0;
  static vectorB: i32 = 0;
  static vectorC: i32 = 0;
}

/** Fills `Nearby` for the partition that starts at `block` and is `width` blocks wide. @inline */
export function gatherNearby(list: i32, block: i32, width: i32): void {
  const x = block & 3, y = block >> 2;
  const context = Current.context;
  const a = x ? context : Current.left, blockA = x ? block - 1 : block + 3;
  const b = y ? context : Current.top, blockB = (block - 4) & 15;
  let c: usize, blockC = (blockB & 12) | ((x + width) & 3);
  if (y == 0) c = x + width < 4 ? b : Current.topRight;
  else c = x + width < 4 && swapOrder(blockC) < swapOrder(block) ? context : UNAVAILABLE;
  if (c == UNAVAILABLE) {
    c = x ? b : y ? a : Current.topLeft;
    blockC = ((blockB & 12) | ((x - 1) & 3)) - <i32> (x == 0 && y != 0 && hasConvertedLeft());
  }
  Nearby.referenceA = referenceOf(a, list, blockA);
  Nearby.referenceB = referenceOf(b, list, blockB);
  Nearby.referenceC = referenceOf(c, list, blockC);
  Nearby.vectorA = vectorOf(a, list, blockA);
  Nearby.vectorB = vectorOf(b, list, blockB);
  Nearby.vectorC = vectorOf(c, list, blockC);
}

/** 8.4.1.3.1, from `Nearby`. @inline */
export function medianPrediction(reference: i32): i32 {
  const a = i32x4.splat(Nearby.vectorA), b = i32x4.splat(Nearby.vectorB), c = i32x4.splat(Nearby.vectorC);
  let vector = i32x4.extract_lane(i16x8.max_s(i16x8.min_s(a, b), i16x8.min_s(i16x8.max_s(a, b), c)), 0);
  const matches = <i32> (Nearby.referenceA == reference) | <i32> (Nearby.referenceB == reference) << 1 |
    <i32> (Nearby.referenceC == reference) << 2;
  const hasOnlyA = <i32> (Nearby.referenceB == NO_NEIGHBOUR) & <i32> (Nearby.referenceC == NO_NEIGHBOUR);
  vector = select<i32>(Nearby.vectorB, vector, matches == 2);
  vector = select<i32>(Nearby.vectorC, vector, matches == 4);
  return select<i32>(Nearby.vectorA, vector, <i32> (matches == 1) | hasOnlyA);
}

/** The predicted vector of a partition. Its place and size are in 4x4 blocks. */
export function predictVector(list: i32, block: i32, width: i32, height: i32, reference: i32): i32 {
  gatherNearby(list, block, width);
  if (width == 4 && height == 2) {
    if (block == 0 && Nearby.referenceB == reference) return Nearby.vectorB;
    if (block != 0 && Nearby.referenceA == reference) return Nearby.vectorA;
  } else if (width == 2 && height == 4) {
    if (block == 0 && Nearby.referenceA == reference) return Nearby.vectorA;
    if (block != 0 && Nearby.referenceC == reference) return Nearby.vectorC;
  }
  return medianPrediction(reference);
}

/** The vector of P_Skip (8.4.1.1). @inline */
export function skipVector(): i32 {
  gatherNearby(0, 0, 4);
  const isStill = <i32> (Current.left == UNAVAILABLE) | <i32> (Current.top == UNAVAILABLE) |
    <i32> ((Nearby.referenceA | Nearby.vectorA) == 0) | <i32> ((Nearby.referenceB | Nearby.vectorB) == 0);
  return select<i32>(0, medianPrediction(0), isStill);
}
