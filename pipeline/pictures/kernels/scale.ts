/**
 * Separable scaling of a plane. An axis's table has an entry for each output position: the first input position as an
 * i32, then `taps` f32 weights.
 */

import { loadSamples4 } from "../../../codecs/common/kernels/lanes.ts";

/** Writes the weighted sum of some rows as floats, in whole vectors. @inline */
function blendRows<T>(line: usize, plane: usize, width: i32, entry: usize, taps: i32): void {
  const stride = <usize> width * sizeof<T>(), first = plane + load<i32>(entry) * stride;
  for (let x = 0; x < width; x += 4) {
    let sum = f32x4.splat(0);
    for (let tap = 0, at = first + x * sizeof<T>(); tap < taps; tap++, at += stride) {
      const samples = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(loadSamples4<T>(at)));
      sum = f32x4.add(sum, f32x4.mul(samples, v128.load32_splat(entry + 4 * tap, 4)));
    }
    v128.store(line + 4 * x, sum);
  }
}

/** @param taps A multiple of 4. @inline */
function blendColumns<T>(row: usize, line: usize, width: i32, entry: usize, taps: i32, peak: i32): void {
  for (let x = 0; x < width; x++, entry += 4 + 4 * taps) {
    const first = line + 4 * load<i32>(entry);
    let sum = f32x4.splat(0);
    for (let at = 0; at < 4 * taps; at += 16) {
      sum = f32x4.add(sum, f32x4.mul(v128.load(first + at), v128.load(entry + at, 4)));
    }
    sum = f32x4.add(sum, v128.shuffle<u64>(sum, sum, 1, 0));
    const sample = <i32> (f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1) + 0.5);
    store<T>(row + x * sizeof<T>(), min(max(sample, 0), peak));
  }
}

/**
 * @param columnTaps A multiple of 4. Taps past the end of a row have the weight 0.
 * @param line Room for `sourceWidth + 8` floats.
 */
export function scalePlane(
  target: usize,
  width: i32,
  height: i32,
  source: usize,
  sourceWidth: i32,
  depth: i32,
  columns: usize,
  columnTaps: i32,
  rows: usize,
  rowTaps: i32,
  line: usize,
): void {
  v128.store(line + 4 * sourceWidth, f32x4.splat(0));
  for (let y = 0; y < height; y++, rows += 4 + 4 * rowTaps) {
    if (depth > 8) {
      blendRows<u16>(line, source, sourceWidth, rows, rowTaps);
      blendColumns<u16>(target + 2 * y * width, line, width, columns, columnTaps, (1 << depth) - 1);
    } else {
      blendRows<u8>(line, source, sourceWidth, rows, rowTaps);
      blendColumns<u8>(target + y * width, line, width, columns, columnTaps, 255);
    }
  }
}
