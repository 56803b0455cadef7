import type { TransformBlock } from "./blocks.ts";
import type { PictureFormat } from "./format.ts";

/** `BlockReader.lumaResidual` for a residual section that has 16 bits a sample, a transform block after another. */
export function planeOfResiduals(
  format: PictureFormat,
  transforms: (TransformBlock & { firstResidual: number })[],
  residual: Uint8Array,
): Int32Array {
  const values = new Int16Array(residual.buffer, residual.byteOffset, residual.length >> 1);
  const plane = new Int32Array(format.width * format.height);
  for (const { x, y, width, height, hasResidual, firstResidual } of transforms) {
    for (let row = 0; hasResidual && row < Math.min(height, format.height - y); row++) {
      const start = firstResidual + row * width;
      plane.set(values.subarray(start, start + Math.min(width, format.width - x)), (y + row) * format.width + x);
    }
  }
  return plane;
}
