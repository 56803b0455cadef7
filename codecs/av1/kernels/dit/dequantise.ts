/** Dequantisation (section 7.12.3), with the scaling that the row transforms start with. */

import { bitField, clip3, word } from "../../../common/kernels/words.ts";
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
import { round2 } from "../lanes.ts";
import { scratch, SCRATCH_COEFFICIENTS } from "../scratch.ts";
import { QUANTISER_MATRICES } from "../tables/quantiser_matrices.ts";
import { AC_STEPS, DC_STEPS } from "../tables/quantiser_steps.ts";

const TRIANGLE_BYTES = 32 * 33 / 2;
const MATRIX_BYTES = TRIANGLE_BYTES + 16 * 32;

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

/** Writes a block's coefficients to SCRATCH_COEFFICIENTS as values of type L, a column after another. */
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
  const to = scratch + SCRATCH_COEFFICIENTS, end = coefficients + 4 * (kind >>> KIND_COUNT);
  let used = 0, total = 0;
  do {
    const coefficient = load<i32>(coefficients), position = coefficient & 1023, sign = coefficient >> 31;
    let step = select(acStep, dcStep, position);
    if (matrices) step = round2(step * matrixWeight(matrices, min(width, 3), min(height, 3), position), 5);
    const size = min(largest - sign, ((((coefficient >> COEFFICIENT_LEVEL) ^ sign) - sign) * step & 0xffffff) >> shift);
    store<L>(to + position * sizeof<L>(), (((size ^ sign) - sign) * factor + rounder) >> 12);
    used |= position;
    total += size;
  } while ((coefficients += 4) < end);
  usedPositions = used;
  totalSize = total;
}

/** @inline */
export function clearCoefficients<L>(kind: i32, coefficients: usize): void {
  const to = scratch + SCRATCH_COEFFICIENTS, end = coefficients + 4 * (kind >>> KIND_COUNT);
  do store<L>(to + (load<i32>(coefficients) & 1023) * sizeof<L>(), 0); while ((coefficients += 4) < end);
}
