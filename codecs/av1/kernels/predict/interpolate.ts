/** Sub-sample interpolation (section 7.11.3.4). Two passes in one loop would not fit the registers. */

import { INTERPOLATION_REGULAR } from "../../layout/control.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
import { blendBias, extraBits, predictionStride, TO_BLEND, TO_MEAN } from "./compound.ts";
import { filterAcrossToSamples, filterAcrossToWords } from "./filter_across.ts";
import { filterBytesDown, filterWordsDown } from "./filter_down.ts";
import { isLong } from "./taps.ts";

/**
 * @param from The whole sample at or before the block's first position.
 * @param height An even number.
 * @param target A TO_ value.
 */
export function interpolate<T>(
  to: usize,
  stride: usize,
  from: usize,
  step: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
  target: i32,
): void {
  if (phaseY & 15) {
    if (!(phaseX & 15) && sizeof<T>() == 1 && phaseY >> 4 == INTERPOLATION_REGULAR) {
      filterBytesDown(to, stride, from, step, width, height, phaseY, target);
      return;
    }
    let bits = 0;
    if (phaseX & 15 || sizeof<T>() == 1) {
      const before = 2 + <i32> isLong(phaseY),
        rows = height + 2 * before + 1,
        bias = sizeof<T>() == 1 ? blendBias<T>() : 0;
      const between = scratch + SCRATCH_INTERPOLATED, betweenStep = predictionStride(width);
      filterAcrossToWords<T>(between, betweenStep, from - before * step, step, width, rows, phaseX, bias);
      from = between + before * betweenStep, step = betweenStep, bits = extraBits<T>();
    }
    filterWordsDown<T>(to, stride, from, step, width, height, phaseY, target, bits);
  } else if (target == TO_BLEND) filterAcrossToWords<T>(to, stride, from, step, width, height, phaseX, blendBias<T>());
  else if (phaseX & 15 || target == TO_MEAN) {
    filterAcrossToSamples<T>(to, stride, from, step, width, height, phaseX, target);
  } else {
    for (; height > 0; height--, to += stride, from += step) {
      for (let x = 0; x < width << alignof<T>(); x += 16) v128.store(to + x, v128.load(from + x));
    }
  }
}
