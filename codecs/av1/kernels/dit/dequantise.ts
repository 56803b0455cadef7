/** Dequantisation (section 7.12.3), with the scaling that the row transforms start with. */

import { zipHigh64 } from "../../../common/kernels/lanes.ts";
import { bitField, clip3, setWord, word } from "../../../common/kernels/words.ts";
import {
  COEFFICIENT_COLUMN,
  COEFFICIENT_LEVEL,
  COEFFICIENT_ROW,
  FLAT_MATRIX,
  FRAME_MATRIX_LEVELS,
  FRAME_QUANTISER_DELTAS,
  KIND_COLUMN_TYPE,
  KIND_COUNT,
  KIND_HEIGHT,
  KIND_LOSSLESS,
  KIND_PLANE,
  KIND_QUANTISER,
  KIND_ROW_TYPE,
  KIND_WIDTH,
  LINE_IDENTITY,
} from "../../layout/control.ts";
import { bitDepth, fieldOf, frameSection } from "../geometry.ts";
import { choose, roundShift32, spanMask, sumLanes32 } from "../lanes.ts";
import { scratch, SCRATCH_COEFFICIENTS, SCRATCH_LINE } from "../scratch.ts";
import { QUANTISER_MATRICES } from "../tables/quantiser_matrices.ts";
import { AC_STEPS, DC_STEPS } from "../tables/quantiser_steps.ts";

const TRIANGLE_BYTES = 32 * 33 / 2;
const MATRIX_BYTES = TRIANGLE_BYTES + 16 * 32;

const POSITION_BITS = memory.data<i32>([1023, 1023, 1023, 1023], 16);
const PRODUCT_BITS = memory.data<i32>([0xffffff, 0xffffff, 0xffffff, 0xffffff], 16);

/** The positions of the last block's coefficients, all ORed together, and the sum of their sizes. */
export let usedPositions = 0;
export let totalSize = 0;

/** @inline */
function stepOf(steps: usize, index: i32): i32 {
  return <i32> load<u16>(steps + 256 * (bitDepth - 8) + 2 * clip3(0, 255, index));
}

/** An entry of Quantizer_Matrix, from the fundamental matrices (section 9.5.2). Sizes are log2 of units. */
function matrixWeight(matrices: usize, width: i32, height: i32, position: i32): i32 {
  const x = bitField(position, COEFFICIENT_COLUMN, 5), y = bitField(position, COEFFICIENT_ROW, 5);
  const across = 3 - <i32> (width < height) - width, down = 3 - <i32> (height < width) - height;
  const column = (x << across) + (((1 << across) - 1) >> 1), row = (y << down) + (((1 << down) - 1) >> 1);
  if (width != height) {
    return fieldOf(matrices, TRIANGLE_BYTES + (width < height ? 16 * row + column : 16 * column + row));
  }
  const far = max(row, column);
  return fieldOf(matrices, (far * (far + 1) >> 1) + min(row, column));
}

/** Four steps, each weighed by the matrix at its position. */
function weighedSteps(steps: v128, positions: v128, matrices: usize, width: i32, height: i32): v128 {
  const lanes = scratch + SCRATCH_LINE;
  v128.store(lanes, positions);
  for (let i = 0; i < 4; i++) setWord(lanes, i, matrixWeight(matrices, min(width, 3), min(height, 3), word(lanes, i)));
  return roundShift32(i32x4.mul(steps, v128.load(lanes)), 5);
}

/**
 * Writes a block's coefficients to SCRATCH_COEFFICIENTS as values of type L, a column after another. It takes four at a
 * time, from the last, so the lanes past the end can be zeros at the first position.
 */
export function dequantise<L>(kind: i32, coefficients: usize): void {
  const plane = bitField(kind, KIND_PLANE, 2), index = bitField(kind, KIND_QUANTISER, 8);
  const width = bitField(kind, KIND_WIDTH, 3), height = bitField(kind, KIND_HEIGHT, 3);
  const dcStep = stepOf(DC_STEPS, index + word(frameSection, FRAME_QUANTISER_DELTAS + 2 * plane));
  const acStep = stepOf(AC_STEPS, index + word(frameSection, FRAME_QUANTISER_DELTAS + 2 * plane + 1));
  const shift = max(0, (width + height - 3) >> 1), largest = (128 << bitDepth) - 1;
  const isLossless = bitField(kind, KIND_LOSSLESS, 1), level = word(frameSection, FRAME_MATRIX_LEVELS + plane);
  const isFlat = level == FLAT_MATRIX || isLossless || bitField(kind, KIND_ROW_TYPE, 2) == LINE_IDENTITY ||
    bitField(kind, KIND_COLUMN_TYPE, 2) == LINE_IDENTITY;
  const matrices = isFlat ? 0 : QUANTISER_MATRICES + MATRIX_BYTES * (2 * level + <i32> (plane > 0));
  // In 4096ths: 1 / sqrt(2) if one side is twice the other, and the Walsh-Hadamard transform's shift.
  const factor = select(1024, select(2896, 4096, (width ^ height) & 1), isLossless),
    rounder = select(0, 2048, isLossless);
  const first = i32x4.splat(<i32> (scratch + SCRATCH_COEFFICIENTS)),
    bytes = 4 * (kind >>> KIND_COUNT),
    zero = i32x4.splat(0);
  let at = coefficients + ((bytes - 1) & ~15), four = v128.and(v128.load(at), spanMask(0, ((bytes - 1) & 15) + 1));
  let used = zero, total = zero;
  while (true) {
    const positions = v128.and(four, v128.load(POSITION_BITS)), signs = i32x4.shr_s(four, 31);
    let steps = choose(i32x4.splat(dcStep), i32x4.splat(acStep), i32x4.eq(positions, zero));
    if (matrices) steps = weighedSteps(steps, positions, matrices, width, height);
    const products = v128.and(
      i32x4.mul(i32x4.abs(i32x4.shr_s(four, COEFFICIENT_LEVEL)), steps),
      v128.load(PRODUCT_BITS),
    );
    const sizes = i32x4.min_s(i32x4.sub(i32x4.splat(largest), signs), i32x4.shr_u(products, shift));
    const scaled = i32x4.mul(i32x4.sub(v128.xor(sizes, signs), signs), i32x4.splat(factor));
    const values = i32x4.shr_s(i32x4.add(scaled, i32x4.splat(rounder)), 12),
      to = i32x4.add(first, i32x4.shl(positions, alignof<L>()));
    store<L>(i32x4.extract_lane(to, 3), i32x4.extract_lane(values, 3));
    store<L>(i32x4.extract_lane(to, 2), i32x4.extract_lane(values, 2));
    store<L>(i32x4.extract_lane(to, 1), i32x4.extract_lane(values, 1));
    store<L>(i32x4.extract_lane(to, 0), i32x4.extract_lane(values, 0));
    used = v128.or(used, positions);
    total = i32x4.add(total, sizes);
    if (at == coefficients) break;
    four = v128.load(at -= 16);
  }
  const halves = i64x2.extract_lane(v128.or(used, zipHigh64(used, used)), 0);
  usedPositions = <i32> (halves | halves >> 32);
  totalSize = sumLanes32(total);
}

/** @inline */
export function clearCoefficients<L>(kind: i32, coefficients: usize): void {
  const to = scratch + SCRATCH_COEFFICIENTS, end = coefficients + 4 * (kind >>> KIND_COUNT);
  do store<L>(to + (load<i32>(coefficients) & 1023) * sizeof<L>(), 0); while ((coefficients += 4) < end);
}
