/** The kernels of the codec in ../codec.ts. Pictures are 8-bit grey. */

import { PICTURE_BAND_HEIGHT, PICTURE_REFERENCE_COUNT } from "../../../codecs/common/kernels/descriptors.ts";
import { planeWidth, sampleAt } from "../../../codecs/common/kernels/frame.ts";
import { referenceFrame, section, sectionBytes } from "../../../codecs/common/kernels/picture.ts";
import { word } from "../../../codecs/common/kernels/words.ts";

export { copyBand } from "../../../codecs/common/kernels/copy_band.ts";
export { copyRows } from "../../../codecs/common/kernels/frame.ts";

const CODED = 0;
const STEPS = 1;
const ROWS = 8;

export function buildTables(): void {}

export function initThread(_scratch: usize): void {}

export function validate(picture: usize, stage: i32): i32 {
  return stage == 1 && sectionBytes(picture, STEPS) != 2 ? 1 + STEPS : 0;
}

export function referenceRows(picture: usize, band: i32): i32 {
  return (band + 1) * word(picture, PICTURE_BAND_HEIGHT);
}

export function unpack(picture: usize, _frame: usize, band: i32): void {
  store<u8>(section(picture, STEPS) + band, <i32> load<u8>(section(picture, CODED)) >> 4 * band & 15);
}

export function paint(picture: usize, frame: usize, band: i32): void {
  const reference = word(picture, PICTURE_REFERENCE_COUNT) ? referenceFrame(picture, 0) : 0;
  for (let y = band * ROWS; y < (band + 1) * ROWS; y++) {
    for (let x = 0; x < planeWidth(frame, 0); x++) {
      const before = reference ? <i32> load<u8>(sampleAt<u8>(reference, 0, 2 * x, y)) : x;
      store<u8>(sampleAt<u8>(frame, 0, x, y), before + load<u8>(section(picture, STEPS) + band));
    }
  }
}

export function brighten(_picture: usize, frame: usize, band: i32): void {
  for (let y = band * ROWS; y < (band + 1) * ROWS; y++) {
    for (let x = 0; x < planeWidth(frame, 0); x++) {
      store<u8>(sampleAt<u8>(frame, 0, x, y), load<u8>(sampleAt<u8>(frame, 0, x, y)) + 20);
    }
  }
}

/** Scales to the new frame's width, and flips the bits of `mask`. */
export function remake(
  _picture: usize,
  frame: usize,
  band: i32,
  mask: i32,
  _part: i32,
  _parts: i32,
  source: usize,
): void {
  for (let y = band * ROWS; y < (band + 1) * ROWS; y++) {
    for (let x = 0; x < planeWidth(frame, 0); x++) {
      const from = sampleAt<u8>(source, 0, x * planeWidth(source, 0) / planeWidth(frame, 0), y);
      store<u8>(sampleAt<u8>(frame, 0, x, y), load<u8>(from) ^ mask);
    }
  }
}
