/** Codes the residual of the current block, transform block by transform block (VP9 specification, section 6.4.23). */

import { planeStride } from "../../../common/kernels/frame.ts";
import { isInter } from "../../kernels/geometry.ts";
import {
  COEFFICIENT_CONTEXT_BYTES,
  COEFFICIENT_SET_BYTES,
  PROB_COEFFICIENTS,
} from "../../kernels/parse/probability_layout.ts";
import { scanOf } from "../../kernels/parse/scan.ts";
import { TRANSFORM_TYPES } from "../../kernels/tables/modes.ts";
import { SUPERBLOCK_CELLS, SUPERBLOCK_UNITS, TYPE_ADST_COLUMNS, TYPE_ADST_ROWS } from "../../layout/control.ts";
import { column, height, intraModeOf, isSkipped, modesOf, row, samplesIn, transformSizeOf, width } from "./block.ts";
import { subtract } from "./distortion.ts";
import { forwardTransform } from "./forward_transform.ts";
import { acStep, frame, lambda, source, TOO_COSTLY } from "./job.ts";
import { addLevels, predictIntraUnit } from "./pixels.ts";
import { levelCount, LEVELS, quantise, quantiseToNothing } from "./quantise.ts";
import { putTokens } from "./tokens.ts";

// What to do with the levels. Each includes those before it.
/** An inter block's prediction stays in the frame. Intra blocks are reconstructed all the same, to predict from. */
export const PRICE = 0;
export const RECONSTRUCT = 1;
export const RECORD = 2;

/** A residual whose whole squared error is worth fewer bits than this cannot pay for a level. */
const MIN_RESIDUAL_BITS: f32 = 8;
const MAX_RESIDUAL = 255;
const STEP_OVER_HEADROOM = 32;

const RESIDUAL = memory.data(2 * 32 * 32, 16);
const COEFFICIENTS = memory.data(2 * 32 * 32, 16);

/** Whether the last transform block in each column or row of units of the superblock had tokens; 16 bits a plane. */
export let codedAbove: u64 = 0;
export let codedLeft: u64 = 0;
/** Whether the last plane or transform block that was coded has any level. */
export let hasLevels = false;

export function setCoded(aboveBits: u64, leftBits: u64): void {
  codedAbove = aboveBits;
  codedLeft = leftBits;
}

/** The bits of `units` columns or rows of a plane, from `offset` units into the block that starts at `cell`. @inline */
function contextBits(plane: i32, cell: i32, offset: i32, units: i32): u64 {
  const first = ((cell & (SUPERBLOCK_CELLS - 1)) << <i32> (plane == 0)) + offset;
  return <u64> ((1 << units) - 1) << (plane * SUPERBLOCK_UNITS + first);
}

/**
 * The standard requires that every value inside an inverse transform fits in 16 bits, and decoders differ where one
 * does not. From 16x16 up, a row or column at full scale leaves no room for the quantiser's error, so it is held back.
 */
function leaveHeadroom(side: i32, squaredError: i32): void {
  const limit = MAX_RESIDUAL - acStep / STEP_OVER_HEADROOM;
  if (side < 16 || squaredError < side * limit * limit) return;
  const highest = i16x8.splat(<i16> limit), lowest = i16x8.neg(highest);
  for (let at = RESIDUAL; at < RESIDUAL + <usize> (2 * side * side); at += 16) {
    v128.store(at, i16x8.max_s(lowest, i16x8.min_s(highest, v128.load(at))));
  }
}

/** Codes the transform block that is (x, y) units into the block, and returns its cost. */
export function codeUnit(choice: usize, plane: i32, x: i32, y: i32, action: i32): f32 {
  const size = transformSizeOf(choice, plane), inter = isInter(modesOf(choice));
  let type = 0;
  if (!inter) {
    const mode = intraModeOf(choice, (y & 1) << 1 | (x & 1), plane);
    predictIntraUnit(plane, x, y, size, mode);
    if (plane == 0 && size < 3) type = load<u8>(TRANSFORM_TYPES + mode);
  }
  const aboveBits = contextBits(plane, column, x, 1 << size), leftBits = contextBits(plane, row, y, 1 << size);
  const set = PROB_COEFFICIENTS + (4 * size + 2 * <i32> (plane > 0) + <i32> inter) * COEFFICIENT_SET_BYTES;
  const context = set +
    (<i32> ((codedAbove & aboveBits) != 0) + <i32> ((codedLeft & leftBits) != 0)) * COEFFICIENT_CONTEXT_BYTES;
  const stride = planeStride(frame, plane), offset = (<usize> y * stride + <usize> x) * 4;
  const samples = samplesIn(frame, plane) + offset;
  const error = subtract(RESIDUAL, samplesIn(source, plane) + offset, stride, samples, stride, 4 << size);
  let cost = <f32> error;
  if (isSkipped(choice) || cost < lambda * MIN_RESIDUAL_BITS) cost += quantiseToNothing(context);
  else {
    leaveHeadroom(4 << size, error);
    forwardTransform(COEFFICIENTS, RESIDUAL, size, (type & TYPE_ADST_ROWS) != 0, (type & TYPE_ADST_COLUMNS) != 0);
    cost += quantise(COEFFICIENTS, size, type, set, context);
  }
  hasLevels = levelCount > 0;
  codedAbove = select(codedAbove | aboveBits, codedAbove & ~aboveBits, hasLevels);
  codedLeft = select(codedLeft | leftBits, codedLeft & ~leftBits, hasLevels);
  if (hasLevels && (action != PRICE || !inter)) addLevels(samples, stride, size, type);
  if (action == RECORD && !isSkipped(choice)) {
    putTokens(LEVELS, levelCount, set, context, scanOf(size, type), 16 << 2 * size);
  }
  return cost;
}

/** Returns the cost, or TOO_COSTLY as soon as it passes `budget`. Pricing leaves the contexts as they were. */
export function codePlane(choice: usize, plane: i32, action: i32, budget: f32): f32 {
  const aboveBefore = codedAbove, leftBefore = codedLeft;
  const step = 1 << transformSizeOf(choice, plane), shift = select(3, 2, plane);
  let cost: f32 = 0, any = false;
  for (let y = 0; y < height >> shift && cost <= budget; y += step) {
    for (let x = 0; x < width >> shift && cost <= budget; x += step) {
      cost += codeUnit(choice, plane, x, y, action);
      any = any || hasLevels;
    }
  }
  hasLevels = any;
  if (action == PRICE) setCoded(aboveBefore, leftBefore);
  return cost <= budget ? cost : TOO_COSTLY;
}

export function priceChroma(choice: usize, budget: f32): f32 {
  const cost = codePlane(choice, 1, PRICE, budget), firstHasLevels = hasLevels;
  if (cost > budget) return TOO_COSTLY;
  const total = cost + codePlane(choice, 2, PRICE, budget - cost);
  hasLevels = hasLevels || firstHasLevels;
  return total;
}

/** Reconstructs all planes of a block whose inter prediction, if any, is in the frame. */
export function codeResidual(choice: usize, action: i32): void {
  for (let plane = 0; plane < 3; plane++) {
    if (isSkipped(choice) && isInter(modesOf(choice))) {
      codedAbove &= ~contextBits(plane, column, 0, width >> select(3, 2, plane));
      codedLeft &= ~contextBits(plane, row, 0, height >> select(3, 2, plane));
    } else codePlane(choice, plane, action, TOO_COSTLY);
  }
}
