/** Turns the bytes of an edge map into vectors of thresholds. */

import { clip3 } from "../words.ts";
import { EDGE_LENGTH, MAX_LEVEL } from "./map_layout.ts";
import { bitDepth } from "./settings.ts";

/** By sharpness and edge byte, four bytes: limit, blimit, thresh and the length. */
const THRESHOLDS = memory.data(8 * 256 * 4, 16);
export const LIMIT = 0;
export const BLIMIT = 1;
export const THRESH = 2;
export const LENGTH = 3;
/** For 8-bit and then 16-bit lanes, the swizzles that spread each of those four over the lanes. */
const SPREADS = memory.data(2 * 4 * 16, 16);
/** Vectors of each byte value that the filters need. Loading one is cheaper than building it. */
const CONSTANTS = memory.data(256 * 16, 16);

/** Section 8.8.4. */
export function buildThresholds(): void {
  for (let index = 0; index < 8 * 256; index++) {
    const sharpness = index >> 8, level = index & ((1 << EDGE_LENGTH) - 1);
    const shift = <i32> (sharpness > 0) + <i32> (sharpness > 4);
    const limit = clip3(1, sharpness > 0 ? 9 - sharpness : MAX_LEVEL, level >> shift);
    store<u8>(THRESHOLDS + 4 * index, limit, LIMIT);
    store<u8>(THRESHOLDS + 4 * index, 2 * (level + 2) + limit, BLIMIT);
    store<u8>(THRESHOLDS + 4 * index, level >> 4, THRESH);
    store<u8>(THRESHOLDS + 4 * index, (index & 255) >> EDGE_LENGTH, LENGTH);
  }
  for (let byte = 0; byte < 64; byte++) {
    const field = byte >> 4, lane = byte & 15;
    store<u8>(SPREADS + byte, (lane & ~3) + field);
    store<u8>(SPREADS + 64 + byte, lane & 1 ? 0x80 : 4 * (lane >> 3) + field);
  }
  for (let byte = 0; byte < 256; byte++) v128.store(CONSTANTS + 16 * byte, i8x16.splat(<i8> byte));
}

/** The table that `thresholdsOf` reads. @inline */
export function thresholdTable(sharpness: i32): usize {
  return THRESHOLDS + (<usize> sharpness << 10);
}

/** Looks up four edge bytes, of which 16-bit lanes use the first two. @inline */
export function thresholdsOf<T>(table: usize, bytes: u32): v128 {
  let words = v128.load32_zero(table + ((bytes & 255) << 2));
  words = v128.load32_lane(table + ((bytes >> 8 & 255) << 2), words, 1);
  if (sizeof<T>() == 2) return words;
  words = v128.load32_lane(table + ((bytes >> 16 & 255) << 2), words, 2);
  return v128.load32_lane(table + ((bytes >> 24) << 2), words, 3);
}

/** A value in every byte. @inline */
export function bytesOf(value: i32): v128 {
  return v128.load(CONSTANTS + 16 * value);
}

/** One of the four thresholds, in the lane of each sample. @inline */
export function field<T>(thresholds: v128, index: i32): v128 {
  return i8x16.relaxed_swizzle(thresholds, v128.load(SPREADS + 64 * alignof<T>() + 16 * index));
}

/** @inline */
export function atDepth<T>(lanes: v128): v128 {
  return sizeof<T>() == 1 ? lanes : i16x8.shl(lanes, bitDepth - 8);
}
