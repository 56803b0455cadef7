/** Validation of the `transforms` section and what it points to. */

import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { CTU_FIRST_TRANSFORM, CTU_TRANSFORM_COUNT } from "../../layout/ctus.ts";
import { SECTION_COEFFICIENTS, SECTION_RESIDUAL, SECTION_SCALING, SECTION_TRANSFORMS } from "../../layout/sections.ts";
import * as t from "../../layout/transforms.ts";
import { Picture, shiftXOf, shiftYOf } from "../current.ts";
import { MODE_LAST } from "../modes.ts";
import * as f from "../transform_fields.ts";
import { cover, isCovered } from "./coverage.ts";
import { entryCount, isRangeWithin } from "./ranges.ts";

const MAX_QP = 75;

/** Samples in all planes of a luma area. @inline */
function samplesIn(lumaArea: i32): i32 {
  return lumaArea + (Picture.planes - 1) * (lumaArea >> (Picture.chromaShiftX + Picture.chromaShiftY));
}

/** @inline */
function areCoefficientsValid(transform: usize, area: i32): bool {
  const first = word(transform, t.TRANSFORM_FIRST_COEFFICIENT), count = word(transform, t.TRANSFORM_COEFFICIENT_COUNT);
  if (count > area || !isRangeWithin(first, count, entryCount(SECTION_COEFFICIENTS, 1))) return false;
  const coefficients = section(Picture.descriptor, SECTION_COEFFICIENTS);
  let positions = 0;
  for (let index = first; index < first + count; index++) positions |= word(coefficients, index);
  return count == 0 || (positions & 0xffff) < area;
}

/** Checks the list as a whole, with the coefficients or else the residual. Returns the faulty section's index, or -1. */
export function findTransformListFault(hasCoefficients: bool): i32 {
  const count = entryCount(SECTION_TRANSFORMS, t.TRANSFORM_WORDS);
  const capacity = samplesIn(Picture.width * Picture.height);
  const hasScaling = sectionBytes(Picture.descriptor, SECTION_SCALING) == t.SCALING_BYTES;
  if (count < 0) return SECTION_TRANSFORMS;
  let samples = 0;
  for (let index = 0; index < count; index++) {
    const transform = f.transformAt(index), flags = word(transform, t.TRANSFORM_FLAGS);
    const kind = f.kindOf(flags);
    if (f.planeOf(flags) >= Picture.planes || kind > t.KIND_PCM || f.modeOf(flags) > MODE_LAST) {
      return SECTION_TRANSFORMS;
    }
    if (f.qpOf(flags) > MAX_QP || (kind == t.KIND_DST && f.log2SizeOf(flags) != 2)) return SECTION_TRANSFORMS;
    if (word(transform, t.TRANSFORM_RESIDUAL) != samples || (samples += f.residualArea(flags)) > capacity) {
      return SECTION_TRANSFORMS;
    }
    if (!hasCoefficients) continue;
    if (flags & t.FLAG_SCALING_LIST && !hasScaling) return SECTION_SCALING;
    if (!areCoefficientsValid(transform, f.residualArea(flags))) return SECTION_COEFFICIENTS;
  }
  return hasCoefficients || sectionBytes(Picture.descriptor, SECTION_RESIDUAL) == 2 * samples ? -1 : SECTION_RESIDUAL;
}

/** @inline */
function reachAbove(neighbours: i32): i32 {
  return 4 * (32 - clz(neighbours & 0xffff));
}

/** @inline */
function reachLeft(neighbours: i32): i32 {
  return reachAbove(neighbours >>> t.NEIGHBOURS_LEFT_SHIFT);
}

/** The neighbours that a block may use must be inside the picture and not below its band. @inline */
function areNeighboursValid(transform: usize, x: i32, y: i32, size: i32, planeWidth: i32, bottom: i32): bool {
  const neighbours = word(transform, t.TRANSFORM_NEIGHBOURS);
  const above = reachAbove(neighbours), left = reachLeft(neighbours);
  if (word(transform, t.TRANSFORM_FLAGS) & t.FLAG_CORNER_AVAILABLE && min(x, y) == 0) return false;
  return above <= (y ? min(2 * size, planeWidth - x) : 0) && left <= (x ? min(2 * size, bottom - y) : 0);
}

/** Adds an intra or PCM block at a luma position in its coding tree unit; false if it reads what is not written yet. */
function placeTransform(transform: usize, x: i32, y: i32): bool {
  const flags = word(transform, t.TRANSFORM_FLAGS), neighbours = word(transform, t.TRANSFORM_NEIGHBOURS);
  const plane = f.planeOf(flags), size = 1 << f.log2SizeOf(flags);
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  const corner = <i32> ((flags & t.FLAG_CORNER_AVAILABLE) != 0);
  if (
    !isCovered(plane, x - corner, y - 1, corner + (reachAbove(neighbours) << shiftX), 1) ||
    !isCovered(plane, x - 1, y, 1, reachLeft(neighbours) << shiftY)
  ) return false;
  cover(plane, x, y, size << shiftX, size << shiftY);
  return true;
}

/** @param earlier How many blocks precede this one in its coding tree unit. */
function hasLumaToPredictFrom(transform: usize, flags: i32, earlier: i32): bool {
  if (f.planeOf(flags) == 0 || earlier == 0) return false;
  const luma = f.lumaBefore(transform);
  if (<i32> ((transform - luma) / f.TRANSFORM_BYTES) > earlier) return false;
  const lumaFlags = word(luma, t.TRANSFORM_FLAGS);
  return f.planeOf(lumaFlags) == 0 && f.residualArea(lumaFlags) == 1 << 2 * f.log2SizeOf(flags);
}

/**
 * The blocks must lie inside their coding tree unit, on their own grid, and not add up to more than it. They must
 * write all that its inter blocks, which have just been placed, leave open.
 */
export function areCtuTransformsValid(ctu: usize, left: i32, top: i32, right: i32, bottom: i32): bool {
  const first = word(ctu, CTU_FIRST_TRANSFORM), count = word(ctu, CTU_TRANSFORM_COUNT);
  if (!isRangeWithin(first, count, entryCount(SECTION_TRANSFORMS, t.TRANSFORM_WORDS))) return false;
  let room = samplesIn((right - left) * (bottom - top));
  for (let index = 0; index < count; index++) {
    const transform = f.transformAt(first + index);
    const flags = word(transform, t.TRANSFORM_FLAGS), position = word(transform, t.TRANSFORM_POSITION);
    const x = position & 0xffff, y = position >>> 16, size = 1 << f.log2SizeOf(flags);
    const shiftX = shiftXOf(f.planeOf(flags)), shiftY = shiftYOf(f.planeOf(flags));
    if ((x | y) & (size - 1) || (room -= size * size) < 0) return false;
    if (x < left >> shiftX || y < top >> shiftY || x + size > right >> shiftX || y + size > bottom >> shiftY) {
      return false;
    }
    if (!areNeighboursValid(transform, x, y, size, Picture.width >> shiftX, bottom >> shiftY)) return false;
    if (f.crossScaleOf(flags) && !hasLumaToPredictFrom(transform, flags, index)) return false;
    const writesSamples = (flags & t.FLAG_INTRA) != 0 || f.kindOf(flags) == t.KIND_PCM;
    if (writesSamples && !placeTransform(transform, (x << shiftX) - left, (y << shiftY) - top)) return false;
  }
  for (let plane = 0; plane < Picture.planes; plane++) {
    if (!isCovered(plane, 0, 0, right - left, bottom - top)) return false;
  }
  return true;
}
