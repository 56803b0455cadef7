/** Scaling lists (7.3.4), expanded to the factors of the `scaling` section (7.4.5). */

import type { BitReader } from "../../common/bit_reader.ts";
import { SCALING_BYTES } from "../layout/transforms.ts";

/** Up to 64 values in diagonal scan order, and the value of the top left position. */
interface ScalingList {
  values: readonly number[];
  dc: number;
}

const SIZES = 4;
const MATRICES = 6;

/** Table 7-6. */
// deno-fmt-ignore
const DEFAULT_INTRA = [
  16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 16, 17, 16, 17, 18, 17, 18, 18, 17, 18, 21, 19, 20, 21, 20, 19, 21, 24,
  22, 22, 24, 24, 22, 22, 24, 25, 25, 27, 30, 27, 25, 25, 29, 31, 35, 35, 31, 29, 36, 41, 44, 41, 36, 47, 54, 54, 47,
  65, 70, 65, 88, 88, 115,
];
// deno-fmt-ignore
const DEFAULT_INTER = [
  16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 17, 17, 17, 17, 18, 18, 18, 18, 18, 18, 20, 20, 20, 20, 20, 20, 20, 24,
  24, 24, 24, 24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 28, 28, 28, 28, 28, 28, 33, 33, 33, 33, 33, 41, 41, 41, 41,
  54, 54, 54, 71, 71, 91,
];

function defaultList(sizeId: number, matrixId: number): ScalingList {
  return { values: sizeId === 0 ? Array(16).fill(16) : matrixId < 3 ? DEFAULT_INTRA : DEFAULT_INTER, dc: 16 };
}

/** Puts values in up-right diagonal order (6.5.3) into raster order. */
function unscan(values: readonly number[], side: number): number[] {
  const raster: number[] = [];
  for (let diagonal = 0, i = 0; i < side * side; diagonal++) {
    for (let y = Math.min(diagonal, side - 1); y >= 0 && diagonal - y < side; y--) {
      raster[y * side + diagonal - y] = values[i++];
    }
  }
  return raster;
}

function expand(listAt: (sizeId: number, matrixId: number) => ScalingList): Uint8Array {
  const factors = new Uint8Array(SCALING_BYTES);
  let offset = 0;
  for (let sizeId = 0; sizeId < SIZES; sizeId++) {
    const size = 4 << sizeId;
    const side = Math.min(size, 8);
    const shift = Math.max(0, sizeId - 1);
    for (let matrixId = 0; matrixId < MATRICES; matrixId++, offset += size * size) {
      // 32x32 chroma blocks, which only 4:4:4 has, use the lists of 16x16.
      const { values, dc } = listAt(sizeId === 3 && matrixId % 3 !== 0 ? 2 : sizeId, matrixId);
      const raster = unscan(values, side);
      for (let y = 0; y < size; y++) {
        for (let x = 0; x < size; x++) factors[offset + y * size + x] = raster[(y >> shift) * side + (x >> shift)];
      }
      if (sizeId > 1) factors[offset] = dc;
    }
  }
  return factors;
}

export function defaultScalingFactors(): Uint8Array {
  return expand(defaultList);
}

function readCodedList(reader: BitReader, sizeId: number): ScalingList {
  const dc = sizeId > 1 ? reader.seBetween("scaling_list_dc_coef_minus8", -7, 247) + 8 : 8;
  let value = dc;
  const values = Array.from({ length: sizeId === 0 ? 16 : 64 }, () => value = (value + reader.se()) & 255);
  return { values, dc };
}

export function readScalingFactors(reader: BitReader): Uint8Array {
  const lists: ScalingList[][] = [];
  for (let sizeId = 0; sizeId < SIZES; sizeId++) {
    const ofSize: ScalingList[] = lists[sizeId] = [];
    const step = sizeId === 3 ? 3 : 1;
    for (let matrixId = 0; matrixId < MATRICES; matrixId += step) {
      if (reader.flag()) { // scaling_list_pred_mode_flag
        ofSize[matrixId] = readCodedList(reader, sizeId);
      } else {
        const delta = reader.ueUpTo("scaling_list_pred_matrix_id_delta", matrixId / step);
        ofSize[matrixId] = delta === 0 ? defaultList(sizeId, matrixId) : ofSize[matrixId - delta * step];
      }
    }
  }
  return expand((sizeId, matrixId) => lists[sizeId][matrixId]);
}
