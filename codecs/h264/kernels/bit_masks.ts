/** Sets of a macroblock's sixteen 4x4 blocks, as bits in raster order and as byte lanes. */

const BYTE_OF_LANE: usize = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1], 16);
const BIT_OF_LANE: usize = memory.data<u8>([1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128], 16);
const QUADRANT_OF_LANE: usize = memory.data<u8>([0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3], 16);

export const ALL_BLOCKS = 0xffff;
export const FIRST_COLUMN = 0x1111;
export const FIRST_ROW = 0x000f;
/** The blocks of quadrant 0. */
export const QUADRANT = 0x0033;

/** Picks bytes by indices that are 0 to 15, or else negative for a zero: there relaxed SIMD is exact. @inline */
export function pickBytes(bytes: v128, indices: v128): v128 {
  return i8x16.relaxed_swizzle(bytes, indices);
}

/** All ones in the lane of each block whose bit is set. @inline */
export function lanesOf(blocks: i32): v128 {
  const bits = v128.load(BIT_OF_LANE);
  return i8x16.eq(v128.and(pickBytes(i32x4.splat(blocks), v128.load(BYTE_OF_LANE)), bits), bits);
}

/** Spreads a byte for each quadrant over the lanes of its blocks. @inline */
export function spreadQuadrants(bytes: i32): v128 {
  return pickBytes(i32x4.splat(bytes), v128.load(QUADRANT_OF_LANE));
}

/** @inline */
export function firstBlockOf(quadrant: i32): i32 {
  return (quadrant & 1) << 1 | (quadrant & 2) << 2;
}

/** @inline */
export function quadrantOf(block: i32): i32 {
  return (block >> 1 & 1) | (block >> 2 & 2);
}

/** Converts between raster order and the order of decoding (6.4.3), in either direction. @inline */
export function swapOrder(index: i32): i32 {
  return (index & 9) | (index & 2) << 1 | (index & 4) >> 1;
}

/** The quarters of an area at which the parts of a SHAPE_ value start, as four bits. @inline */
export function partsOf(shape: i32): i32 {
  return 0b1111_0011_0101_0001 >> 4 * shape & 15;
}
