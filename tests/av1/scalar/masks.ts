/** The masks that blend two predictions (sections 7.11.3.11 to 7.11.3.14), as weights out of 64 at (x, y) of a block. */

import * as l from "../../../codecs/av1/layout/control.ts";
import { round2 } from "../../vp9/scalar/planes.ts";
import { sum, table } from "./tables.ts";

const [CODEBOOK, SLOPES, FADE] = ["WEDGE_CODEBOOK", "WEDGE_SLOPES", "INTERINTRA_WEIGHTS"].map((name) =>
  table("inter", name)
);

const slope = (line, x) => x < 28 ? 0 : x > 35 ? 64 : SLOPES[8 * line + x - 28];
const oblique = (x, y) => slope(y & 1, x - 16 + (y + 1 >> 1));
/** MasterMask by direction. */
const MASTERS = [
  (_, y) => slope(2, y),
  (x) => slope(2, x),
  (x, y) => oblique(y, x),
  oblique,
  (x, y) => 64 - oblique(63 - x, y),
  (x, y) => 64 - oblique(63 - y, x),
];

export function wedgeMask(w, h, index, sign) {
  const [direction, xOffset, yOffset] = CODEBOOK.slice(3 * (16 * (h > w ? 0 : h < w ? 1 : 2) + index));
  const master = (x, y) => MASTERS[direction](32 - (xOffset * w >> 3) + x, 32 - (yOffset * h >> 3) + y);
  const mean = Math.round((sum(w, (x) => master(x, 0)) + sum(h - 1, (y) => master(0, y + 1))) / (w + h - 1));
  return sign === Number(mean < 32) ? master : (x, y) => 64 - master(x, y);
}

export function differenceMask(difference, shift, isInverted) {
  return (x, y) => Math.abs(64 * isInverted - Math.min(64, 38 + (round2(Math.abs(difference(x, y)), shift) >> 4)));
}

export function intraMask({ w, h, mode }) {
  const fade = (distance) => FADE[distance * 128 / Math.max(w, h)];
  return (x, y) => mode === l.DC_PRED ? 32 : fade(mode === l.V_PRED ? y : mode === l.H_PRED ? x : Math.min(x, y));
}

export function subsampled(mask, { subX, subY }) {
  return (x, y) => round2(sum(4, (i) => mask((x << subX) + (i & subX), (y << subY) + (i >> 1 & subY))), 2);
}
