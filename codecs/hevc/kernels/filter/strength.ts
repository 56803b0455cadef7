/** Which edges are deblocked, how hard (8.7.2.4), and within which thresholds (8.7.2.5.3). */

import { clip3 } from "../../../common/kernels/words.ts";
import * as b from "../../layout/blocks.ts";
import { blockOf } from "../current.ts";

export const INTRA_STRENGTH = 2;

// Table 8-12.
// deno-fmt-ignore
const BETAS: usize = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 22, 24, 26, 28,
  30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64,
]);
// deno-fmt-ignore
const TCS: usize = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5,
  5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
]);

/** @inline */
export function betaFor(qpAndOffset: i32, depth: i32): i32 {
  return <i32> load<u8>(clip3(0, 51, qpAndOffset), BETAS) << (depth - 8);
}

/** @inline */
export function tcFor(qpAndOffset: i32, strength: i32, depth: i32): i32 {
  return <i32> load<u8>(clip3(0, 53, qpAndOffset + 2 * (strength - 1)), TCS) << (depth - 8);
}

/** The UNIT_EDGES_ bit of the edge at a coordinate that is a multiple of 8. @inline */
export function gridOf(coordinate: i32): i32 {
  const lowestBit = (coordinate | 32) & -(coordinate | 32);
  return lowestBit >> 3;
}

/** Lanes of units that are not 0 where an edge may need filtering. @inline */
export function edgeCandidates(p: v128, q: v128, grids: v128): v128 {
  return v128.or(i32x4.shr_u(v128.xor(p, q), b.UNIT_BLOCK_SHIFT), v128.and(v128.or(p, q), grids));
}

/** Whether two inter blocks match in pictures and, within a sample, in vectors, list for list or crosswise. @inline */
function movesAlike(p: usize, q: usize): bool {
  const picturesP = <i32> load<u16>(p, b.BLOCK_REFERENCES * 4), picturesQ = <i32> load<u16>(q, b.BLOCK_REFERENCES * 4);
  const vectorsQ = v128.load64_zero(q, b.BLOCK_VECTORS * 4);
  const differences = i16x8.sub_sat_s(
    v128.load64_splat(p, b.BLOCK_VECTORS * 4),
    v128.shuffle<u32>(vectorsQ, vectorsQ, 0, 1, 1, 0),
  );
  const apart = i8x16.bitmask(i16x8.shl(i16x8.min_u(i16x8.shr_u(i16x8.abs(differences), 2), i16x8.splat(1)), 7));
  const straight = (picturesP ^ picturesQ) | (apart & 0xff);
  const crosswise = (picturesP ^ ((picturesQ >> 8) | ((picturesQ & 0xff) << 8))) | (apart >> 8);
  return min(straight, crosswise) == 0;
}

/** bS between two units. @inline */
export function boundaryStrength(p: i32, q: i32, grid: i32): i32 {
  if ((p | q) & grid) return (p | q) & b.UNIT_INTRA ? INTRA_STRENGTH : 1;
  return <i32> ((p ^ q) >>> b.UNIT_BLOCK_SHIFT != 0 && !movesAlike(blockOf(p), blockOf(q)));
}
