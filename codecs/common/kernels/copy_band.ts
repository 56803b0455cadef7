import * as d from "./descriptors.ts";
import { copyRows, planeAddress, planeStride } from "./frame.ts";
import { word } from "./words.ts";

/** A `PassKernel` that copies the rows of one band between two frames of the same layout. */
export function copyBand(
  picture: usize,
  frame: usize,
  band: i32,
  _argument: i32,
  _part: i32,
  _parts: i32,
  source: usize,
): void {
  const top = band * word(picture, d.PICTURE_BAND_HEIGHT), structure = word(picture, d.PICTURE_STRUCTURE);
  const rows = min(word(picture, d.PICTURE_BAND_HEIGHT), word(picture, d.PICTURE_HEIGHT) - top);
  for (let plane = 0; plane < word(picture, d.PICTURE_PLANES); plane++) {
    const shift = plane == 0 ? 0 : word(picture, d.PICTURE_CHROMA_SHIFT_Y);
    const rowBytes = planeStride(source, plane);
    const stride = structure == d.STRUCTURE_FRAME ? rowBytes : 2 * rowBytes;
    const offset = (top >> shift) * stride + (structure == d.STRUCTURE_BOTTOM_FIELD ? rowBytes : 0);
    const to = planeAddress(frame, plane) + offset, from = planeAddress(source, plane) + offset;
    copyRows(to, stride, from, stride, rowBytes, rows >> shift);
  }
}
