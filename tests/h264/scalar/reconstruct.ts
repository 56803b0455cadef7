/** Prediction plus residual for a whole picture, in decoding order. */

import { emptyPlanes, forEachPosition, subsampling } from "../../hevc/scalar/planes.ts";
import { predictInter } from "./inter.ts";
import { blockIndex, neighboursOf, predictBlock, predictWhole } from "./intra.ts";
import { residualOf } from "./residual.ts";

function blocksInOrder(size) {
  const blocks = [];
  forEachPosition(16 / size, 16 / size, (column, row) => blocks.push([column * size, row * size]));
  return blocks.sort((a, b) => blockIndex(...a) - blockIndex(...b));
}

function reconstructPlane(target, plane, macroblock, picture, references) {
  const { size, has, modes, chromaMode } = macroblock, [across, down] = subsampling(picture.format, plane);
  const [left, top, width, height] = [macroblock.x / across, macroblock.y / down, 16 / across, 16 / down];
  const residual = residualOf(picture, macroblock, plane);
  const add = (x, y) => target.set(left + x, top + y, target.at(left + x, top + y) + residual[y][x]);
  if (size < 16 && across === 1) {
    for (const [x, y] of blocksInOrder(size)) {
      predictBlock(target, left + x, top + y, size, modes[y + x / 4], neighboursOf(has, x, y, size));
      forEachPosition(size, size, (dx, dy) => add(x + dx, y + dy));
    }
    return;
  }
  if (size) predictWhole(target, left, top, width, height, across === 1 ? modes[0] : [2, 1, 0, 3][chromaMode], has);
  else predictInter(target, plane, macroblock, picture, references);
  forEachPosition(width, height, add);
}

export function reconstruct(picture, references) {
  const planes = emptyPlanes(picture.format);
  for (const macroblock of picture.macroblocks) {
    planes.forEach((target, plane) => reconstructPlane(target, plane, macroblock, picture, references));
  }
  return planes;
}
