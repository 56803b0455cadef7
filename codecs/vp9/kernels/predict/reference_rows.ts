/** How far down its references a band reads, which lets pictures overlap in time. */

import { referenceFrame } from "../../../common/kernels/picture.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import { BLOCK_MODES, BLOCK_PLACE, LAST_FRAME, MODES_REFERENCE } from "../../layout/control.ts";
import {
  BLOCK_BYTES,
  chromaShiftY,
  firstBlock,
  heightLog2Of,
  isSplit,
  superblockColumns,
  useGeometry,
  yOf,
} from "../geometry.ts";
import { cellSpan, quarterOf } from "../parse/cells.ts";
import { isScaled } from "./scaled.ts";
import { TAPS_AFTER } from "./window.ts";

export function referenceRows(picture: usize, band: i32): i32 {
  useGeometry(picture);
  let rows = 0;
  const end = firstBlock(picture, (band + 1) * superblockColumns);
  for (let block = firstBlock(picture, band * superblockColumns); block < end; block += BLOCK_BYTES) {
    const modes = word(block, BLOCK_MODES);
    for (let list = 0; list < 2; list++) {
      const index = bitField(modes, MODES_REFERENCE + 2 * list, 2);
      if (index == 0) break;
      if (isScaled(picture, referenceFrame(picture, index - LAST_FRAME))) return i32.MAX_VALUE;
      let down = yOf(load<i32>(quarterOf(block, 0) + 4 * list));
      for (let quarter = isSplit(modes) ? 3 : 0; quarter > 0; quarter--) {
        down = max(down, yOf(load<i32>(quarterOf(block, quarter) + 4 * list)));
      }
      const bottom = 8 * (yOf(word(block, BLOCK_PLACE)) + cellSpan(heightLog2Of(modes))) + (down >> 3);
      rows = max(rows, max(0, bottom) + ((TAPS_AFTER + 1) << chromaShiftY));
    }
  }
  return rows;
}
