/** Global motion (sections 5.9.24 to 5.9.29). */

import type { BitReader } from "../../common/bit_reader.ts";
import { GLOBAL_AFFINE, GLOBAL_IDENTITY, GLOBAL_ROTATION_AND_ZOOM, GLOBAL_TRANSLATION } from "../layout/setup.ts";
import { readBelow } from "./fields.ts";

const ONE_BITS = 16;

export interface GlobalMotion {
  type: number;
  /** gm_params. */
  matrix: readonly number[];
}

export const NO_MOTION: GlobalMotion = { type: GLOBAL_IDENTITY, matrix: [0, 0, 1 << ONE_BITS, 0, 0, 1 << ONE_BITS] };

/** decode_subexp. */
function readSubexponential(reader: BitReader, count: number): number {
  for (let skipped = 0, bits = 3;; skipped += 1 << bits, bits = Math.log2(skipped)) {
    if (count <= skipped + (3 << bits)) return skipped + readBelow(reader, count - skipped);
    if (!reader.flag()) return skipped + reader.bits(bits);
  }
}

/** decode_signed_subexp_with_ref, for a value from -`limit` to `limit`. */
function readAgainst(reader: BitReader, limit: number, previous: number): number {
  const code = readSubexponential(reader, 2 * limit + 1),
    side = previous <= 0 ? 1 : -1,
    centre = limit + side * previous;
  const recentred = code > 2 * centre ? code : code & 1 ? centre - ((code + 1) >> 1) : centre + (code >> 1);
  return side * (recentred - limit);
}

export function readGlobalMotion(reader: BitReader, previous: GlobalMotion, isPrecise: boolean): GlobalMotion {
  if (!reader.flag()) return NO_MOTION;
  const type = reader.flag() ? GLOBAL_ROTATION_AND_ZOOM : reader.flag() ? GLOBAL_TRANSLATION : GLOBAL_AFFINE;
  const matrix = [...NO_MOTION.matrix];
  const read = (index: number, sizeBits: number, fractionBits: number): void => {
    const shift = ONE_BITS - fractionBits;
    matrix[index] += readAgainst(reader, 1 << sizeBits, (previous.matrix[index] - matrix[index]) >> shift) << shift;
  };
  const linear = type === GLOBAL_AFFINE ? [2, 3, 4, 5] : type === GLOBAL_ROTATION_AND_ZOOM ? [2, 3] : [];
  for (const index of linear) read(index, 12, 15);
  if (type === GLOBAL_ROTATION_AND_ZOOM) [matrix[4], matrix[5]] = [-matrix[3], matrix[2]];
  for (const index of [0, 1]) {
    if (type === GLOBAL_TRANSLATION) read(index, isPrecise ? 9 : 8, isPrecise ? 3 : 2);
    else read(index, 12, 6);
  }
  return { type, matrix };
}
