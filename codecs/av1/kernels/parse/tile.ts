/** The picture and the tile that the calling thread parses. */

import { PICTURE_BANDS, PICTURE_CARRY } from "../../../common/kernels/descriptors.ts";
import { reportFault, section } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import { SECTION_SETUP, SECTION_TILES } from "../../layout/control.ts";
import {
  CARRY_MOTION,
  GLOBAL_TYPE,
  GLOBAL_WORDS,
  SETUP_DISTANCES,
  SETUP_GLOBAL_MOTION,
  SETUP_TILE_BYTES,
  SETUP_TILES,
  TILE_BOTTOM,
  TILE_LEFT,
  TILE_RIGHT,
  TILE_TOP,
  TILE_WORDS,
} from "../../layout/setup.ts";
import { superblockColumns, superblockLog2, unitColumns, unitRows } from "../geometry.ts";

// A tile's part of the tiles section, in bytes. It starts with the symbol decoder.
export const STATE_IS_LOST = 24;
/** CurrentQIndex. */
export const STATE_QUANTISER = 28;
/** The ends of the lists. */
export const STATE_LISTS = 32;
/** DeltaLF, as four words. */
export const STATE_LEVEL_DELTAS = 64;
/** For each plane, the last six Wiener taps and the last two weights of the self-guided filter. */
export const STATE_RESTORATION = 80;
/** For each plane, 128 times 64 bits. */
export const STATE_ABOVE_CODED = 128;
/** A byte for each of 1024 units. */
export const STATE_ABOVE_SIZES = 3200;
export const STATE_CDFS = 4224;

export let currentPicture: usize = 0;
export let setup: usize = 0;
export let tileState: usize = 0;
export let cdfs: usize = 0;
/** MiColStart, MiColEnd, MiRowStart and MiRowEnd. */
export let tileLeft = 0;
export let tileRight = 0;
export let tileTop = 0;
export let tileBottom = 0;

/** A word of the setup section. @inline */
export function setting(index: i32): i32 {
  return word(setup, index);
}

/** The tile's entry in the setup section. @inline */
export function tileEntry(tile: i32): usize {
  return wordAt(setup, SETUP_TILES + tile * TILE_WORDS);
}

export function useTile(picture: usize, tile: i32): void {
  currentPicture = picture;
  setup = section(picture, SECTION_SETUP);
  tileState = section(picture, SECTION_TILES) + tile * setting(SETUP_TILE_BYTES);
  cdfs = tileState + STATE_CDFS;
  const entry = tileEntry(tile);
  tileLeft = word(entry, TILE_LEFT) << superblockLog2;
  tileRight = min(unitColumns, word(entry, TILE_RIGHT) << superblockLog2);
  tileTop = word(entry, TILE_TOP) << superblockLog2;
  tileBottom = min(unitRows, word(entry, TILE_BOTTOM) << superblockLog2);
}

/** Reports damage after which nothing more of the tile can be trusted. */
export function loseTile(fault: i32): void {
  reportFault(currentPicture, fault);
  store<bool>(tileState, true, STATE_IS_LOST);
}

/** @inline */
export function isTileLost(): bool {
  return load<bool>(tileState, STATE_IS_LOST);
}

/** The frame's order hint less a reference's. @inline */
export function distanceTo(reference: i32): i32 {
  return setting(SETUP_DISTANCES + reference);
}

/** @inline */
export function globalMotionOf(reference: i32): usize {
  return wordAt(setup, SETUP_GLOBAL_MOTION + reference * GLOBAL_WORDS);
}

/** GmType. @inline */
export function globalTypeOf(reference: i32): i32 {
  return word(globalMotionOf(reference), GLOBAL_TYPE);
}

/** Units across the maps in the carry buffer. @inline */
export function carryColumns(): i32 {
  return superblockColumns << superblockLog2;
}

/** The saved motion of an 8x8. @inline */
export function savedMotionAt(carry: usize, x8: i32, y8: i32): usize {
  return carry + CARRY_MOTION + 4 * (y8 * (carryColumns() >> 1) + x8);
}

/** @inline */
export function segmentIdAt(carry: usize, x: i32, y: i32): usize {
  const rows = word(currentPicture, PICTURE_BANDS) << superblockLog2;
  return carry + CARRY_MOTION + (rows + y) * carryColumns() + x;
}

/** @inline */
export function ownCarry(): usize {
  return <usize> word(currentPicture, PICTURE_CARRY);
}
