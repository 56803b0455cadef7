/** Angular intra prediction (8.4.4.2.6). Predicting from the left is predicting from above, transposed. */

import { transpose8x8, zipHigh16, zipHigh64, zipLow16 } from "../../../common/kernels/lanes.ts";
import { MODE_DIAGONAL } from "../modes.ts";
import { INTRA_BLOCK, INTRA_TILE, Scratch } from "../scratch.ts";
import { lineSample, TO_LEFT_LINE } from "./intra_lines.ts";
import { storeRow } from "./rows.ts";

/** intraPredAngle by mode (table 8-5). */
// deno-fmt-ignore
const ANGLES: usize = memory.data<i8>([
  0, 0, 32, 26, 21, 17, 13, 9, 5, 2, 0, -2, -5, -9, -13, -17, -21, -26,
  -32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9, 13, 17, 21, 26, 32,
]);
/** The magnitude of invAngle by a mode's distance from the diagonal (table 8-6). */
const INVERSE_ANGLES: usize = memory.data<u16>([256, 315, 390, 482, 630, 910, 1638, 4096]);
const BLOCK_STRIDE: usize = 64;

/** Eight samples of a row that lies `offset` 32nds of a sample along the line. @inline */
function interpolate(line: usize, offset: i32): v128 {
  const at = line + ((offset >> 5) << 1);
  const near = v128.load(at);
  const fraction = i16x8.splat(<i16> ((offset & 31) << 10));
  return i16x8.add(near, i16x8.relaxed_q15mulr_s(i16x8.sub(v128.load(at, 2), near), fraction));
}

/** @inline */
function predictRows<T>(to: usize, stride: usize, size: i32, line: usize, angle: i32): void {
  for (let y = 1; y <= size; y++, to += stride) {
    let x = 0;
    do storeRow<T>(to + x * sizeof<T>(), interpolate(line + 2 * x, y * angle), size); while ((x += 8) < size);
  }
}

/** @inline */
function predictColumns4<T>(to: usize, stride: usize, line: usize, angle: i32): void {
  const even = zipLow16(interpolate(line, angle), interpolate(line, 3 * angle));
  const odd = zipLow16(interpolate(line, 2 * angle), interpolate(line, 4 * angle));
  const upper = zipLow16(even, odd), lower = zipHigh16(even, odd);
  storeRow<T>(to, upper, 4);
  storeRow<T>(to + stride, zipHigh64(upper, upper), 4);
  storeRow<T>(to + 2 * stride, lower, 4);
  storeRow<T>(to + 3 * stride, zipHigh64(lower, lower), 4);
}

/** @inline */
function predictColumns<T>(to: usize, stride: usize, size: i32, line: usize, angle: i32): void {
  const block = Scratch.base + INTRA_BLOCK, tile = Scratch.base + INTRA_TILE;
  predictRows<u16>(block, BLOCK_STRIDE, size, line, angle);
  for (let y = 0; y < size; y += 8) {
    for (let x = 0; x < size; x += 8) {
      transpose8x8(tile, 16, block + x * BLOCK_STRIDE + 2 * y, BLOCK_STRIDE);
      for (let row = 0; row < 8; row++) {
        storeRow<T>(to + (y + row) * stride + x * sizeof<T>(), v128.load(tile + 16 * row), 8);
      }
    }
  }
}

export function predictAngular<T>(to: usize, stride: usize, size: i32, above: usize, mode: i32): void {
  const isFromAbove = mode >= MODE_DIAGONAL;
  const line = isFromAbove ? above : above + TO_LEFT_LINE;
  const angle = <i32> load<i8>(ANGLES + mode);
  if (angle < 0) {
    // The line goes on backwards with samples of the other one.
    const side = isFromAbove ? above + TO_LEFT_LINE : above;
    const inverse = <i32> load<u16>(INVERSE_ANGLES + 2 * abs(mode - MODE_DIAGONAL));
    for (let back = 1, end = -((size * angle) >> 5); back < end; back++) {
      store<u16>(line - 2 - 2 * back, lineSample(side, ((back * inverse + 128) >> 8) - 1));
    }
  }
  if (size == 4) {
    if (isFromAbove) predictRows<T>(to, stride, 4, line, angle);
    else predictColumns4<T>(to, stride, line, angle);
  } else if (isFromAbove) predictRows<T>(to, stride, size, line, angle);
  else predictColumns<T>(to, stride, size, line, angle);
}
