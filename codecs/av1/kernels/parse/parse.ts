/** The parse kernel, which reads one band of one tile (section 5.11.2). */

import { copyBytes } from "../../../common/kernels/frame.ts";
import { reportFault, section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  SECTION_DATA,
  SUPERBLOCK_END_BLOCK,
  SUPERBLOCK_END_TRANSFORM,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
} from "../../layout/control.ts";
import {
  FAULT_TILE_LONG,
  FAULT_TILE_MISSING,
  FAULT_TILE_SHORT,
  SETUP_ADAPTS,
  SETUP_BASE_QUANTISER,
  SETUP_CONTEXT_TILE,
  SETUP_HAS_SEGMENTS,
  SETUP_UPDATES_SEGMENTS,
  SETUP_USES_MOTION_FIELD,
  TILE_END,
  TILE_START,
} from "../../layout/setup.ts";
import { superblockAt, superblockLog2, useGeometry } from "../geometry.ts";
import { clearBytes } from "../lanes.ts";
import { scratch, SCRATCH_LEFT_CODED, SCRATCH_LEFT_SIZES } from "../scratch.ts";
import { CDF_SET_BYTES } from "../tables/cdf_layout.ts";
import { clearAreas } from "./areas.ts";
import { expectDeltas } from "./block.ts";
import { initialCdfs, saveCdfs } from "./cdf_sets.ts";
import { concealSuperblock } from "./conceal.ts";
import { markLists, restoreLists, saveLists, startLists } from "./lists.ts";
import { projectMotionField } from "./motion_field.ts";
import { clearDecoded, moveKeptRows } from "./neighbours.ts";
import { readPartition } from "./partition.ts";
import { readRestorationUnits, resetRestorationReferences } from "./restoration_units.ts";
import { keepSegmentIds } from "./segments.ts";
import { endsProperly, hasOverrun, restoreDecoder, saveDecoder, setAdaptation, startDecoder } from "./symbols.ts";
import {
  cdfs,
  currentPicture,
  isTileLost,
  loseTile,
  setting,
  STATE_ABOVE_SIZES,
  STATE_LISTS,
  STATE_QUANTISER,
  tileBottom,
  tileEntry,
  tileLeft,
  tileRight,
  tileState,
  tileTop,
  useTile,
} from "./tile.ts";
import { resetSizeContexts } from "./transform_sizes.ts";

function startTile(tile: i32): void {
  const entry = tileEntry(tile), data = section(currentPicture, SECTION_DATA);
  clearBytes(tileState, STATE_ABOVE_SIZES);
  startLists(tile);
  if (tile == 0 && setting(SETUP_CONTEXT_TILE) < 0) saveCdfs(initialCdfs());
  startDecoder(data + word(entry, TILE_START), data + word(entry, TILE_END));
  if (word(entry, TILE_START) == word(entry, TILE_END)) {
    loseTile(FAULT_TILE_MISSING);
    return;
  }
  store<i32>(tileState, setting(SETUP_BASE_QUANTISER), STATE_QUANTISER);
  copyBytes(cdfs, initialCdfs(), CDF_SET_BYTES);
  resetSizeContexts(tileState + STATE_ABOVE_SIZES, 1024);
  resetRestorationReferences();
}

function finishTile(tile: i32): void {
  if (tile == setting(SETUP_CONTEXT_TILE)) saveCdfs(isTileLost() ? initialCdfs() : cdfs);
  if (!isTileLost() && !endsProperly()) reportFault(currentPicture, FAULT_TILE_LONG);
}

/** Reads a superblock, or conceals it if the tile is lost by its end. */
function readSuperblock(x: i32, y: i32): void {
  const entry = superblockAt(currentPicture, x >> superblockLog2, y >> superblockLog2);
  markLists(entry, SUPERBLOCK_FIRST_BLOCK, SUPERBLOCK_FIRST_TRANSFORM);
  saveLists(tileState + STATE_LISTS);
  if (!isTileLost()) {
    clearAreas(x, y);
    clearDecoded(x, y);
    expectDeltas();
    readRestorationUnits(x, y);
    readPartition(x, y, superblockLog2);
    if (hasOverrun()) loseTile(FAULT_TILE_SHORT);
  }
  if (isTileLost()) {
    restoreLists(tileState + STATE_LISTS);
    clearAreas(x, y);
    readRestorationUnits(x, y);
    concealSuperblock(x, y);
  }
  markLists(entry, SUPERBLOCK_END_BLOCK, SUPERBLOCK_END_TRANSFORM);
}

export function parse(picture: usize, _frame: usize, band: i32, tile: i32): void {
  useGeometry(picture);
  useTile(picture, tile);
  setAdaptation(setting(SETUP_ADAPTS) != 0);
  const y = band << superblockLog2;
  if (y == tileTop) startTile(tile);
  else {
    restoreDecoder(tileState);
    restoreLists(tileState + STATE_LISTS);
    moveKeptRows(false);
  }
  clearBytes(scratch + SCRATCH_LEFT_CODED, 48);
  resetSizeContexts(scratch + SCRATCH_LEFT_SIZES, 32);
  if (setting(SETUP_HAS_SEGMENTS) && !setting(SETUP_UPDATES_SEGMENTS)) keepSegmentIds(y);
  if (setting(SETUP_USES_MOTION_FIELD)) projectMotionField(y);

  for (let x = tileLeft; x < tileRight; x += 1 << superblockLog2) readSuperblock(x, y);

  saveDecoder(tileState);
  saveLists(tileState + STATE_LISTS);
  if (y + (1 << superblockLog2) < tileBottom) moveKeptRows(true);
  else finishTile(tile);
}
