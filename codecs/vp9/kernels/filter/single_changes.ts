/** What two of the proposal's changes add to VP9's edge rules when they are taken alone: a look at the other side. */

import { bitField, word } from "../../../common/kernels/words.ts";
import * as l from "../../layout/control.ts";
import { firstTransform, TRANSFORM_BYTES, xOf, yOf } from "../geometry.ts";
import { scratch, SCRATCH_SIDES } from "../scratch.ts";
import { clearLines, paint, spanMask } from "./edge_map.ts";

/** As an edge map, with a line more in each direction. */
const CODED_DIRECTION_BYTES = l.EDGE_DIRECTION_BYTES + l.EDGE_LINE_BYTES;

/** Marks all four sides of each transform block of a superblock's plane that has coefficients. */
export function markCodedSides(picture: usize, superblock: i32, plane: i32, shiftX: i32, shiftY: i32): void {
  const vertical = scratch + SCRATCH_SIDES, horizontal = vertical + CODED_DIRECTION_BYTES;
  clearLines(vertical, 2 * (l.SUPERBLOCK_UNITS + 1));
  const end = firstTransform(picture, superblock + 1);
  for (let record = firstTransform(picture, superblock); record < end; record += TRANSFORM_BYTES) {
    const kind = word(record, l.TRANSFORM_KIND), place = word(record, l.TRANSFORM_PLACE);
    if (kind >>> l.KIND_COUNT == 0 || bitField(kind, l.KIND_PLANE, 2) != plane) continue;
    const units = 1 << bitField(kind, l.KIND_SIZE, 2);
    const left = xOf(place) >> 2 & ((l.SUPERBLOCK_UNITS >> shiftX) - 1);
    const top = yOf(place) >> 2 & ((l.SUPERBLOCK_UNITS >> shiftY) - 1);
    for (let side = 0; side <= units; side += units) {
      paint(vertical, left + side, spanMask(top, top + units), 0xff);
      paint(horizontal, top + side, spanMask(left, left + units), 0xff);
    }
  }
}

/** The places along a line that `markCodedSides` marked. @inline */
export function codedSides(direction: i32, line: i32): v128 {
  return v128.load(scratch + direction * CODED_DIRECTION_BYTES + line * l.EDGE_LINE_BYTES, SCRATCH_SIDES);
}

/** Lowers the lengths of a stretch of a line to that of `edgeByte`, and keeps their levels. @inline */
export function limitLength(lines: usize, line: i32, span: v128, edgeByte: i32): void {
  const at = lines + line * l.EDGE_LINE_BYTES, bytes = v128.load(at);
  const limits = v128.or(v128.and(bytes, i8x16.splat(<i8> l.MAX_LEVEL)), i8x16.splat(<i8> edgeByte));
  v128.store(at, i8x16.min_u(bytes, v128.or(limits, v128.not(span))));
}
