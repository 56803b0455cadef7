/** Lossless macroblocks come out of deblocking as they went in (8.7.2.3), while their neighbours do not. */

import { copyRows } from "../../../common/kernels/frame.ts";
import { word } from "../../../common/kernels/words.ts";
import { EDGES_FIELD, EDGES_LOSSLESS, EDGES_QPS } from "../../layout/edges.ts";
import { edgesAt, locateSamples, Picture, planeSamples, Samples } from "../picture.ts";
import { LOSSLESS_SAMPLES, scratch } from "../scratch.ts";

const KEPT_STRIDE: usize = 32;

/**
 * Saves, or else puts back, the lossless macroblocks that filtering the one at (x, y) can touch. Samples are of
 * type T. This moves `Samples`.
 */
export function keepLossless<T>(x: i32, y: i32, saves: bool): void {
  const pairRows = <i32> Picture.isMbaff;
  const planes = Picture.chromaRows != 0 ? 3 : Picture.fullPlanes;
  let kept = scratch(LOSSLESS_SAMPLES);
  for (let row = max(0, (y & ~pairRows) - 1 - pairRows); row <= (y | pairRows); row++) {
    for (let column = max(0, x - 1); column <= x; column++) {
      const flags = word(edgesAt(column, row), EDGES_QPS);
      if (!(flags & EDGES_LOSSLESS)) continue;
      locateSamples<T>(column, row, (flags & EDGES_FIELD) != 0);
      for (let plane = 0; plane < planes; plane++, kept += 16 * KEPT_STRIDE) {
        const isFull = plane < Picture.fullPlanes, stride = isFull ? Samples.lumaStride : Samples.chromaStride;
        const bytes = (isFull ? 16 : 8) * sizeof<T>(), rows = isFull ? 16 : Picture.chromaRows;
        if (saves) copyRows(kept, KEPT_STRIDE, planeSamples(plane), stride, bytes, rows);
        else copyRows(planeSamples(plane), stride, kept, KEPT_STRIDE, bytes, rows);
      }
    }
  }
}
