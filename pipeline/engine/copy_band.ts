import type { Kernels } from "../../codecs/common/codec.ts";
import * as d from "../../codecs/common/kernels/descriptors.ts";

/** Copies the rows of one band of a picture between two frames of the same layout. */
export function copyBand(
  kernels: Kernels,
  memory: WebAssembly.Memory,
  pictureAddress: number,
  toFrame: number,
  fromFrame: number,
  band: number,
): void {
  const picture = new Uint32Array(memory.buffer, pictureAddress >>> 0, d.PICTURE_FORMAT_WORDS);
  const to = new Uint32Array(memory.buffer, toFrame >>> 0, d.FRAME_WORDS);
  const from = new Uint32Array(memory.buffer, fromFrame >>> 0, d.FRAME_WORDS);
  const top = band * picture[d.PICTURE_BAND_HEIGHT];
  const rows = Math.min(picture[d.PICTURE_BAND_HEIGHT], picture[d.PICTURE_HEIGHT] - top);
  const structure = picture[d.PICTURE_STRUCTURE];
  for (let plane = 0; plane < picture[d.PICTURE_PLANES]; plane++) {
    const at = plane * d.PLANE_WORDS;
    const shift = plane === 0 ? 0 : picture[d.PICTURE_CHROMA_SHIFT_Y];
    const rowBytes = from[at + d.PLANE_STRIDE];
    const stride = structure === d.STRUCTURE_FRAME ? rowBytes : 2 * rowBytes;
    const offset = (top >> shift) * stride + (structure === d.STRUCTURE_BOTTOM_FIELD ? rowBytes : 0);
    const [target, source] = [to[at + d.PLANE_ADDRESS] + offset, from[at + d.PLANE_ADDRESS] + offset];
    kernels.copyRows(target, stride, source, stride, rowBytes, rows >> shift);
  }
}
