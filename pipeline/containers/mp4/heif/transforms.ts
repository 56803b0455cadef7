/** Folds an image's crops, rotations and mirrors (ISO/IEC 23008-12, 6.5), in any order, into one of each. */

import type { Presentation } from "../../../../codecs/common/format.ts";
import {
  clockwise,
  followedBy,
  orientationOf,
  SWAP_LEFT_RIGHT,
  SWAP_TOP_BOTTOM,
  UPRIGHT,
  validCrop,
} from "../../geometry.ts";
import type { Box } from "../boxes.ts";
import { readCleanAperture } from "../properties.ts";

/** The direction in which each side lies. */
const SIDES = { left: [-1, 0], top: [0, -1], right: [1, 0], bottom: [0, 1] } as const;
type Side = keyof typeof SIDES;

export function readTransforms(properties: Box[], size: number[]): Partial<Presentation> {
  const crop = { left: 0, top: 0, right: 0, bottom: 0 };
  const sides = Object.keys(SIDES) as Side[];
  let matrix = UPRIGHT;
  for (const { type, content } of properties) {
    if (type === "irot") matrix = followedBy(matrix, clockwise(-90 * (content[0] & 3)));
    if (type === "imir") matrix = followedBy(matrix, content[0] & 1 ? SWAP_LEFT_RIGHT : SWAP_TOP_BOTTOM);
    if (type !== "clap") continue;
    const [a, b, c, d] = matrix.map(Math.round);
    const left = [size[0] - crop.left - crop.right, size[1] - crop.top - crop.bottom];
    const cut = readCleanAperture(content, a === 0 ? left.reverse() : left);
    for (const side of cut ? sides : []) {
      const [x, y] = SIDES[side];
      crop[side] += cut![sides.find((to) => SIDES[to][0] === a * x + c * y && SIDES[to][1] === b * x + d * y)!];
    }
  }
  return { crop: validCrop(crop, size), ...orientationOf(matrix) };
}
