/** Reading control data from TypeScript, for the GPU's host code and for `inspect`. */

import * as l from "./layout/control.ts";

/** One for luma and one for both chroma planes, unless the rules look at a plane's own coefficients. */
export function edgeMapCount(filter: number): number {
  return filter === l.FILTER_AV1_PROPOSAL || filter === l.FILTER_CODED_SIDES ? 3 : 2;
}

export function superblockGrid(
  { width, height }: { width: number; height: number },
): { columns: number; rows: number } {
  return { columns: Math.ceil(width / l.SUPERBLOCK_SIZE), rows: Math.ceil(height / l.SUPERBLOCK_SIZE) };
}

export function field(word: number, shift: number, bits: number): number {
  return (word >>> shift) & ((1 << bits) - 1);
}

// The fields of a TRANSFORM_KIND word.

export function planeOf(kind: number): number {
  return field(kind, l.KIND_PLANE, 2);
}

/** In samples. */
export function sideOf(kind: number): number {
  return 4 << field(kind, l.KIND_SIZE, 2);
}

export function hasCoefficients(kind: number): boolean {
  return kind >>> l.KIND_COUNT !== 0;
}

export function isIntra(kind: number): boolean {
  return field(kind, l.KIND_MODE, 4) !== l.NOT_INTRA;
}
