/** Turns what containers say about a picture's shape and orientation into `Presentation`. */

import type { Presentation } from "../../codecs/common/format.ts";
import { reduceFraction } from "../../codecs/common/fraction.ts";

export type Orientation = Pick<Presentation, "rotation" | "mirror">;
/** [a, b, c, d] takes the point (x, y) to (ax + cy, bx + dy), with y pointing down, as in an MP4's matrix. */
export type Matrix = readonly [number, number, number, number];

export const UPRIGHT: Matrix = [1, 0, 0, 1];
export const SWAP_LEFT_RIGHT: Matrix = [-1, 0, 0, 1];
export const SWAP_TOP_BOTTOM: Matrix = [1, 0, 0, -1];

export function clockwise(degrees: number): Matrix {
  const [cos, sin] = [Math.cos(degrees * Math.PI / 180), Math.sin(degrees * Math.PI / 180)];
  return [cos, sin, -sin, cos];
}

export function followedBy([a, b, c, d]: Matrix, [e, f, g, h]: Matrix): Matrix {
  return [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h];
}

/** The nearest of the eight ways to lay a picture down. */
export function orientationOf([a, b, c, d]: Matrix): Orientation {
  if (Math.abs(b) > Math.abs(a)) {
    if (b * c < 0) return { rotation: b > 0 ? 90 : 270 };
    return { rotation: 90, mirror: b > 0 ? "horizontal" : "vertical" };
  }
  if (a < 0) return d < 0 ? { rotation: 180 } : { mirror: "horizontal" };
  return d < 0 ? { mirror: "vertical" } : {};
}

/** Undefined for a crop that takes nothing away, or everything, or reaches outside the picture. */
export function validCrop(crop: Required<Presentation>["crop"], [width, height]: number[]): Presentation["crop"] {
  const sides = Object.values(crop);
  const isInside = sides.every((side) => side >= 0) && crop.left + crop.right < width &&
    crop.top + crop.bottom < height;
  return isInside && sides.some((side) => side > 0) ? crop : undefined;
}

const COMMON_PICTURE_ASPECTS = [[4, 3], [16, 9]];
/** Square, and those of ITU-R BT.601 video. */
const COMMON_SAMPLE_ASPECTS = [[1, 1], [12, 11], [10, 11], [16, 11], [40, 33]];

/** The sample aspect that a display size stands for. It is in whole pixels, so 853x480 means 16:9. */
export function aspectFromDisplaySize(
  [width, height]: number[],
  [displayWidth, displayHeight]: number[],
): { sampleAspect?: [number, number]; rounding: number } {
  const stated = [displayWidth * height, displayHeight * width];
  // A size that keeps neither side is a ratio, and exact.
  const rounding = displayHeight === height ? 1 / displayWidth : displayWidth === width ? 1 / displayHeight : 0;
  const common = [...COMMON_SAMPLE_ASPECTS, ...COMMON_PICTURE_ASPECTS.map(([x, y]) => [x * height, y * width])];
  const error = ([x, y]: number[]): number => Math.abs(x * stated[1] / (y * stated[0]) - 1);
  const [x, y] = common.sort((a, b) => error(a) - error(b)).find((aspect) => error(aspect) < rounding) ?? stated;
  // Square is also what writers state when they do not know.
  return { sampleAspect: x === y ? undefined : reduceFraction(x, y), rounding };
}
