/** The deblocking filters as docs/filters.md states them, one line of samples at a time. */

import { transformSizeOf } from "../picture.ts";
import { filterLine, thresholdsOf } from "./edge_filter.ts";
import { forEachPosition, shiftsOf } from "./planes.ts";

/** What the rules ask about a sample, given as [x, y] of a plane. `axis` is 0 for vertical edges. */
function sideAt(picture, plane, place, axis) {
  const shifts = shiftsOf(picture.format, plane), block = picture.blockAt(place[0] << shifts[0], place[1] << shifts[1]);
  return { ...block, start: [block.x, block.y][axis] >> shifts[axis], size: transformSizeOf(block, shifts) };
}

/** `filter` names the one change of the proposal that is made, if any. */
function vp9Rule(filter, picture, plane, samples, place, axis) {
  const previous = place.with(axis, place[axis] - 1), position = place[axis];
  const [before, block] = [previous, place].map((side) => sideAt(picture, plane, side.map((at) => at & ~7), axis));
  const isOneUnit = [block.width, block.height][axis] >> shiftsOf(picture.format, plane)[axis] <= 4;
  const hasResidual = filter === "vp9+coded-sides"
    ? isOneUnit || [previous, place].some((side) => picture.isCoded(plane, ...side))
    : !block.skip;
  if (position % block.size !== 0 || (position !== block.start && block.references && !hasResidual)) return;
  if (axis === 1 && position % 8 === 4 && (place[0] | 7) >= samples.width) return;
  const size = filter === "vp9+smaller-side" ? Math.min(before.size, block.size) : block.size;
  const fits16 = size > 8 && position + 8 <= [samples.width, samples.height][axis] && filter !== "vp9+no-16";
  const length = fits16 ? 16 : size > 4 || (position % 32 === 0 && filter !== "vp9+no-border-8") ? 8 : 4;
  return { level: block.level, length, maskTaps: length === 4 && filter === "vp9+short-mask" ? 2 : 4 };
}

function av1Rule(isProposal, picture, plane, _samples, place, axis) {
  const previous = place.with(axis, place[axis] - 1), position = place[axis];
  const [before, after] = [previous, place].map((side) => sideAt(picture, plane, side, axis));
  const isPredictionEdge = position === after.start || [after.width, after.height][axis] === 4;
  const hasResidual = isProposal ? [previous, place].some((side) => picture.isCoded(plane, ...side)) : !after.skip;
  if (position % after.size !== 0 || !(isPredictionEdge || !after.references || hasResidual)) return;
  const size = Math.min(before.size, after.size);
  const length = size === 4 ? 4 : isProposal ? 8 : plane > 0 ? 6 : size === 8 ? 8 : 14;
  return { level: isProposal ? after.level : after.level || before.level, length, maskTaps: Math.min(4, length / 2) };
}

const AV1_RULES = { "av1-proposal": av1Rule.bind(null, true), "av1": av1Rule.bind(null, false) };

/** Filters `planes` in place, and adds the names of the filters taken to `seen`. */
export function deblock(picture, planes, filter, seen = new Set()) {
  const { format } = picture, rule = AV1_RULES[filter] ?? vp9Rule.bind(null, filter);
  const side = filter in AV1_RULES || filter === "vp9+order" ? 64 * Math.max(format.width, format.height) : 64;
  forEachPosition(Math.ceil(format.width / side), Math.ceil(format.height / side), (column, row) => {
    planes.forEach((samples, plane) => {
      const [width, height] = shiftsOf(format, plane).map((shift) => side >> shift);
      const [left, top] = [column * width, row * height];
      for (const axis of [0, 1]) {
        forEachPosition(Math.min(width, samples.width - left), Math.min(height, samples.height - top), (x, y) => {
          const place = [left + x, top + y];
          const edge = place[axis] > 0 && place[axis] % 4 === 0 && rule(picture, plane, samples, place, axis);
          if (!edge || edge.level === 0) return;
          const places = Array.from({ length: 16 }, (_, i) => place.with(axis, place[axis] + i - 8));
          const line = places.map((at) => samples.at(...at));
          const [result, name] = filterLine(line, {
            ...edge,
            ...thresholdsOf(edge.level, picture.sharpness),
            depth: samples.depth,
          });
          result.forEach((sample, i) => sample !== line[i] && samples.set(...places[i], sample));
          seen.add(name);
        });
      }
    });
  });
}
