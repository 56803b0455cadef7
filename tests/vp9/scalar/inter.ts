/** Inter prediction, one sample at a time (VP9 specification, section 8.5.2). */

import { readFileSync } from "node:fs";
import { clip3, forEachPosition, round2, shiftsOf } from "./planes.ts";

// The table is the standard's, and stands once in the project, in a file that only AssemblyScript can run.
const TABLES = readFileSync(new URL("../../../codecs/vp9/kernels/tables/modes.ts", import.meta.url), "utf8");
const TAPS = TABLES.match(/SUBPEL_FILTERS[^[]*\[([^\]]*)/)[1].match(/-?\d+/g).map(Number);

/** The filtered sample at a position in sixteenths. */
function filtered(sampleAt, position, filter, depth) {
  let sum = 0;
  for (let t = 0; t < 8; t++) sum += TAPS[128 * filter + 8 * (position & 15) + t] * sampleAt((position >> 4) + t - 3);
  return clip3(0, (1 << depth) - 1, round2(sum, 7));
}

/** Section 8.5.2.1: the vector of the `index`th 4x4 block of a plane. */
function selectVector({ vectors }, list, index, [shiftX, shiftY]) {
  const quarters = shiftX && shiftY
    ? [0, 1, 2, 3]
    : shiftX
    ? [index, index + 1]
    : shiftY
    ? [index, index + 2]
    : [index];
  return [0, 1].map((axis) => {
    const mean = quarters.reduce((sum, quarter) => sum + vectors[quarter][list][axis], 0) / quarters.length;
    return Math.sign(mean) * Math.round(Math.abs(mean));
  });
}

/** Sections 8.5.2.2 and 8.5.2.3 for one axis: where each sample of a part of a block lies in the reference. */
function positions(format, reference, block, offset, component, shift, axis) {
  const [place, side] = [["x", "width"], ["y", "height"]][axis], start = block[place], span = Math.max(8, block[side]);
  const margin = ((span >> shift) + 4) << 4;
  const vector = clip3(
    (-16 * start >> shift) - margin,
    (16 * (format[side] - span - start) >> shift) + margin - 16,
    2 * component >> shift,
  );
  const scale = Math.floor((reference.crop[side] << 14) / format.crop[side]);
  const scaled = (value) => Math.floor(value * scale / 2 ** 14);
  const first = 16 * scaled((start >> shift) + offset) + (scaled(16 * (start + offset)) & 15) + scaled(vector);
  return (index) => first + index * scaled(16);
}

/** @param references Each has `format` and `planes`. */
export function predictInter(planes, block, format, references) {
  const isSplit = Math.min(block.width, block.height) < 8;
  planes.forEach((plane, planeIndex) => {
    const shifts = shiftsOf(format, planeIndex), [left, top] = [block.x >> shifts[0], block.y >> shifts[1]];
    const [width, height] = [Math.max(8, block.width) >> shifts[0], Math.max(8, block.height) >> shifts[1]];
    const [partWidth, partHeight] = isSplit ? [4, 4] : [width, height];
    let part = 0;
    forEachPosition(width / partWidth, height / partHeight, (column, row) => {
      const predictions = block.references.map((index, list) => {
        const reference = references[index], { crop } = reference.format;
        const vector = isSplit ? selectVector(block, list, part, shifts) : block.vectors[0][list];
        const [xAt, yAt] = [column, row].map((unit, axis) =>
          positions(format, reference.format, block, 4 * unit, vector[axis], shifts[axis], axis)
        );
        const [lastX, lastY] = [(crop.width - 1) >> shifts[0], (crop.height - 1) >> shifts[1]];
        const sample = (x, y) => reference.planes[planeIndex].at(Math.min(x, lastX), Math.min(y, lastY));
        const columns = Array.from({ length: partWidth }, () => ({}));
        const across = (x, y) => columns[x][y] ??= filtered((at) => sample(at, y), xAt(x), block.filter, plane.depth);
        return (x, y) => filtered((at) => across(x, at), yAt(y), block.filter, plane.depth);
      });
      part++;
      forEachPosition(Math.min(partWidth, plane.width - left), Math.min(partHeight, plane.height - top), (x, y) => {
        const values = predictions.map((predict) => predict(x, y));
        plane.set(left + 4 * column + x, top + 4 * row + y, round2(values[0] + values.at(-1), 1));
      });
    });
  });
}
