/** Control data for a superblock that could not be read. */

import {
  BLOCK_MODE,
  BLOCK_REFERENCE,
  DC_PRED,
  FLAG_INTER,
  FLAG_SKIP,
  GLOBALMV,
  INTRA_HAS_ABOVE,
  INTRA_HAS_LEFT,
  LAST_FRAME,
} from "../../layout/control.ts";
import { SETUP_IS_INTRA, SETUP_SAVES_MOTION, SETUP_UPDATES_SEGMENTS } from "../../layout/setup.ts";
import { planes, shiftXOf, shiftYOf, superblockLog2, unitColumns, unitRows } from "../geometry.ts";
import { listTransform, shapeKind } from "./lists.ts";
import { saveMotion } from "./motion_field.ts";
import { addFlags, setField, startBlock } from "./neighbours.ts";
import { saveSegmentId } from "./segments.ts";
import { setting, tileLeft, tileTop } from "./tile.ts";

/** Each area repeats the first reference, or in an intra frame spreads the samples around it. */
export function concealSuperblock(left: i32, top: i32): void {
  const side = 1 << superblockLog2;
  for (let y = top; y < min(unitRows, top + side); y += 16) {
    for (let x = left; x < min(unitColumns, left + side); x += 16) {
      startBlock(x, y, 4, 4);
      addFlags(FLAG_SKIP);
      if (setting(SETUP_IS_INTRA)) listFlatPredictions(x, y);
      else {
        addFlags(FLAG_INTER);
        setField(BLOCK_REFERENCE, LAST_FRAME);
        setField(BLOCK_MODE, GLOBALMV);
      }
      if (setting(SETUP_UPDATES_SEGMENTS)) saveSegmentId();
      if (setting(SETUP_SAVES_MOTION)) saveMotion();
    }
  }
}

function listFlatPredictions(x: i32, y: i32): void {
  const flags = (x > tileLeft ? INTRA_HAS_LEFT : 0) | (y > tileTop ? INTRA_HAS_ABOVE : 0);
  for (let plane = 0; plane < planes; plane++) {
    const kind = shapeKind(plane, 4 - shiftXOf(plane), 4 - shiftYOf(plane));
    listTransform(x >> shiftXOf(plane), y >> shiftYOf(plane), kind, DC_PRED | flags << 16, 0);
  }
}
