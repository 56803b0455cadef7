/** The masks that blend two predictions (sections 7.11.3.11 to 7.11.3.13): a weight of 0 to 64 for each sample. */

import { packSamples, splat16, storeSamples8 } from "../../../common/kernels/lanes.ts";
import { DC_PRED, SMOOTH_PRED, V_PRED } from "../../layout/control.ts";
import { bitDepth, fieldOf, held16 } from "../geometry.ts";
import { timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_MASK } from "../scratch.ts";
import { INTERINTRA_WEIGHTS, WEDGE_CODEBOOK, WEDGE_SLOPES } from "../tables/inter.ts";
import { extraBits, PREDICTION_BYTES, predictionAt } from "./compound.ts";

export const MASK_STRIDE = 144;

const HORIZONTAL = 0;
const VERTICAL = 1;
const OBLIQUE_27 = 2;
const OBLIQUE_63 = 3;
const OBLIQUE_117 = 4;
const OBLIQUE_153 = 5;
/** MasterMask. */
const MASTERS = memory.data(6 * 64 * 64, 16);

/** @inline */
function masterAt(direction: i32, x: i32, y: i32): usize {
  return MASTERS + 4096 * direction + 64 * y + x;
}

function slopeAt(line: i32, x: i32): i32 {
  return x < 28 ? 0 : x > 35 ? 64 : fieldOf(WEDGE_SLOPES, 8 * line + x - 28);
}

export function buildWedgeMasters(): void {
  for (let y = 0; y < 64; y++) {
    for (let x = 0; x < 64; x++) {
      const oblique = slopeAt(y & 1, x - 16 + ((y + 1) >> 1)), upright = slopeAt(2, x);
      store<u8>(masterAt(OBLIQUE_63, x, y), oblique);
      store<u8>(masterAt(OBLIQUE_27, y, x), oblique);
      store<u8>(masterAt(OBLIQUE_117, 63 - x, y), 64 - oblique);
      store<u8>(masterAt(OBLIQUE_153, y, 63 - x), 64 - oblique);
      store<u8>(masterAt(VERTICAL, x, y), upright);
      store<u8>(masterAt(HORIZONTAL, y, x), upright);
    }
  }
}

/** @param wedge wedge_index, plus 16 times wedge_sign. */
export function makeWedgeMask(width: i32, height: i32, wedge: i32): void {
  const code = WEDGE_CODEBOOK + 3 * (16 * (height > width ? 0 : height < width ? 1 : 2) + (wedge & 15));
  const from = masterAt(fieldOf(code, 0), 32 - (fieldOf(code, 1) * width >> 3), 32 - (fieldOf(code, 2) * height >> 3));
  let border = (width + height - 1) >> 1;
  for (let x = 0; x < width; x++) border += fieldOf(from, x);
  for (let y = 1; y < height; y++) border += fieldOf(from, 64 * y);
  const isInverted = <i32> (border < 32 * (width + height - 1)) != wedge >> 4;
  const base = i8x16.splat(isInverted ? 64 : 0);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 16) {
      v128.store(scratch + y * MASK_STRIDE + x, i8x16.abs(i8x16.sub(base, v128.load(from + 64 * y + x))), SCRATCH_MASK);
    }
  }
}

/** From the two predictions of luma. */
export function makeDifferenceMask<T>(width: i32, height: i32, isInverted: i32): void {
  const shift = bitDepth - 8 + extraBits<T>(), half = held16(1 << shift >> 1), base = splat16(64 * isInverted);
  const least = held16(38), most = held16(64);
  let at = predictionAt(0);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 8, at += 16) {
      const a = v128.load(at),
        b = v128.load(at, PREDICTION_BYTES),
        gap = i16x8.sub(i16x8.max_s(a, b), i16x8.min_s(a, b));
      const weights = i16x8.min_s(i16x8.add(i16x8.shr_u(i16x8.add(gap, half), shift + 4), least), most);
      storeSamples8<u8>(
        scratch + SCRATCH_MASK + y * MASK_STRIDE + x,
        packSamples<u8>(i16x8.abs(i16x8.sub(base, weights)), base),
      );
    }
  }
}

/** The mask of an interintra block without a wedge, which fades away from the edges that its mode predicts from. */
export function makeIntraMask(width: i32, height: i32, mode: i32): void {
  const step = 128 / max(width, height), first = scratch + SCRATCH_MASK;
  for (let x = 0; x < width; x++) {
    store<u8>(first + x, mode == DC_PRED ? 32 : mode == V_PRED ? 0 : fieldOf(INTERINTRA_WEIGHTS, x * step));
  }
  // The weights fall, so the nearer edge has the larger.
  const low = v128.load(first), high = v128.load(first, 16), fadesDown = mode == V_PRED || mode == SMOOTH_PRED;
  for (let y = 0; y < height; y++) {
    const down = i8x16.splat(<i8> (fadesDown ? fieldOf(INTERINTRA_WEIGHTS, y * step) : 0));
    v128.store(first + y * MASK_STRIDE, i8x16.max_u(low, down));
    v128.store(first + y * MASK_STRIDE, i8x16.max_u(high, down), 16);
  }
}

/** Eight weights for a plane that is subsampled against the mask. @inline */
export function maskWeights(x: i32, y: i32, shiftX: i32, shiftY: i32): v128 {
  const at = scratch + SCRATCH_MASK + (y << shiftY) * MASK_STRIDE + (x << shiftX);
  if (!shiftX) return v128.load8x8_u(at);
  const sums = i16x8.extadd_pairwise_i8x16_u(i8x16.add(v128.load(at), v128.load(at + shiftY * MASK_STRIDE)));
  return timesQ15(sums, splat16(8192));
}
