/** The parse kernel. A band crosses all tile columns, so each has a decoder of its own that is put aside in between. */

import { PICTURE_BANDS, PICTURE_CARRY } from "../../../common/kernels/descriptors.ts";
import { copyBytes } from "../../../common/kernels/frame.ts";
import { parseSource, section, setSectionBytes } from "../../../common/kernels/picture.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import {
  SECTION_BLOCKS,
  SECTION_COEFFICIENTS,
  SECTION_DATA,
  SECTION_STATE,
  SECTION_SUPERBLOCKS,
  SECTION_TRANSFORMS,
  SUPERBLOCK_CELLS,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
  SUPERBLOCK_WORDS,
} from "../../layout/control.ts";
import {
  CARRY_CELLS,
  FAULT_COMPRESSED_HEADER,
  FAULT_TILE_LONG,
  FAULT_TILE_SHORT,
  FAULT_TILE_START,
  NO_SOURCE,
  SETUP_ADAPTATION,
  SETUP_COMPRESSED_BYTES,
  SETUP_INTERPOLATION,
  SETUP_LOSSLESS,
  SETUP_MOTION_SOURCE,
  SETUP_PROBABILITY_SOURCE,
  SETUP_SIGN_BIAS,
  SETUP_TILE_COLUMNS_LOG2,
  SETUP_TILE_ROWS_LOG2,
  SETUP_TILES,
  STATE_BYTES,
} from "../../layout/setup.ts";
import {
  BLOCK_BYTES,
  cellColumns,
  firstBlock,
  firstTransform,
  superblockColumns,
  TRANSFORM_BYTES,
  useGeometry,
} from "../geometry.ts";
import { DEFAULT_PROBABILITIES } from "../tables/probabilities.ts";
import { adaptCoefficients, adaptModes } from "./adaptation.ts";
import {
  codedAbove,
  codedLeft,
  coefficientCount,
  nextTransform,
  residualCount,
  seekTransforms,
  setCodedContexts,
  useCoefficientSection,
} from "./block_residual.ts";
import { DECODER_BYTES, hasOverrun, hasUnreadData, restoreDecoder, saveDecoder, startDecoder } from "./bool_decoder.ts";
import { useCells, useTile } from "./cells.ts";
import { readCommonUpdates, readInterUpdates } from "./compressed_header.ts";
import { fault, frameIsIntra, highPrecision, setup, sourceCells, useFrameModes, useSetup } from "./frame_setup.ts";
import { useMotionHistory } from "./mv_candidates.ts";
import { concealSuperblock, nextBlock, readPartition, seekBlocks, SUPERBLOCK_LOG2 } from "./partition.ts";
import { COUNT_BYTES, PROBABILITY_BYTES } from "./probability_layout.ts";
import { counts, probabilities, useContext } from "./symbols.ts";
import { prepareTokenContexts } from "./tokens.ts";

/** Where the lists go that parsing appends to, and the table of where each superblock's entries end. */
export class Lists {
  static table: usize = 0;
  static blocks: usize = 0;
  static transforms: usize = 0;
}

// The state section, in bytes.
const STATE_TX_MODE = 0;
const STATE_REFERENCE_MODE = 4;
const STATE_HEADER_IS_LOST = 8;
const STATE_COEFFICIENT_COUNT = 12;
const STATE_RESIDUAL_COUNT = 16;
/** For each of up to 64 tile columns, its decoder and whether that has failed. */
const STATE_TILES = 32;
const TILE_IS_LOST = DECODER_BYTES;
const TILE_BYTES = 32;
const STATE_COUNTS = STATE_TILES + 64 * TILE_BYTES;
/** `codedAbove` for each superblock column. */
const STATE_CODED_ABOVE = STATE_COUNTS + COUNT_BYTES;

/** The context that the frame starts from, and adapts from. */
function savedProbabilities(picture: usize): usize {
  const source = word(setup, SETUP_PROBABILITY_SOURCE);
  return source == NO_SOURCE ? DEFAULT_PROBABILITIES : parseSource(picture, source);
}

export function startFrame(picture: usize, state: usize): void {
  for (let at = state; at < state + STATE_BYTES; at += 16) v128.store(at, i32x4.splat(0));
  store<u64>(section(picture, SECTION_SUPERBLOCKS), 0);
  copyBytes(probabilities, savedProbabilities(picture), PROBABILITY_BYTES);
  const data = section(picture, SECTION_DATA);
  if (startDecoder(data, data + word(setup, SETUP_COMPRESSED_BYTES))) {
    store<i32>(state, readCommonUpdates(probabilities, word(setup, SETUP_LOSSLESS) != 0), STATE_TX_MODE);
    if (!frameIsIntra) {
      const interpolation = word(setup, SETUP_INTERPOLATION), signBias = word(setup, SETUP_SIGN_BIAS);
      store<i32>(state, readInterUpdates(probabilities, interpolation, signBias, highPrecision), STATE_REFERENCE_MODE);
    }
    prepareTokenContexts();
    if (!hasOverrun()) return;
  }
  fault(FAULT_COMPRESSED_HEADER);
  store<bool>(state, true, STATE_HEADER_IS_LOST);
}

export function adapt(picture: usize): void {
  const updateFactor = word(setup, SETUP_ADAPTATION);
  if (updateFactor == 0) return;
  adaptCoefficients(probabilities, savedProbabilities(picture), counts, updateFactor);
  if (!frameIsIntra) adaptModes(probabilities, savedProbabilities(picture), counts);
}

/** get_tile_offset, in superblocks. @inline */
export function tileOffset(tile: i32, superblocks: i32, tilesLog2: i32): i32 {
  return tile * superblocks >> tilesLog2;
}

function startTile(picture: usize, tile: i32): bool {
  const data = section(picture, SECTION_DATA);
  if (startDecoder(data + word(setup, SETUP_TILES + 2 * tile), data + word(setup, SETUP_TILES + 2 * tile + 1))) {
    return true;
  }
  fault(FAULT_TILE_START);
  return false;
}

/** Returns false, having written nothing, if the tile's data ran out. */
function readSuperblock(column: i32, row: i32): bool {
  const block = nextBlock, transform = nextTransform, coefficients = coefficientCount, residual = residualCount;
  readPartition(column, row, SUPERBLOCK_LOG2);
  if (!hasOverrun()) return true;
  fault(FAULT_TILE_SHORT);
  seekBlocks(block);
  seekTransforms(transform, coefficients, residual);
  return false;
}

/** Reads or conceals superblocks `first` up to `end` of a band. Returns whether the tile is lost after them. */
function readTileBand(picture: usize, band: i32, first: i32, end: i32, isLost: bool): bool {
  useTile(first * SUPERBLOCK_CELLS, min(end * SUPERBLOCK_CELLS, cellColumns));
  for (let x = first; x < end; x++) {
    const above = section(picture, SECTION_STATE) + STATE_CODED_ABOVE + 8 * x;
    setCodedContexts(load<u64>(above), x == first ? 0 : codedLeft);
    isLost = isLost || !readSuperblock(x * SUPERBLOCK_CELLS, band * SUPERBLOCK_CELLS);
    if (isLost) concealSuperblock(x * SUPERBLOCK_CELLS, band * SUPERBLOCK_CELLS);
    store<u64>(above, codedAbove);
    const next = Lists.table + 4 * SUPERBLOCK_WORDS * (band * superblockColumns + x + 1);
    setWord(next, SUPERBLOCK_FIRST_BLOCK, <i32> ((nextBlock - Lists.blocks) / BLOCK_BYTES));
    setWord(next, SUPERBLOCK_FIRST_TRANSFORM, <i32> ((nextTransform - Lists.transforms) / TRANSFORM_BYTES));
  }
  return isLost;
}

/** Reads one tile column's share of a band. */
export function readTileColumn(picture: usize, band: i32, tileColumn: i32): void {
  const state = section(picture, SECTION_STATE), bands = word(picture, PICTURE_BANDS);
  const rowsLog2 = word(setup, SETUP_TILE_ROWS_LOG2), columnsLog2 = word(setup, SETUP_TILE_COLUMNS_LOG2);
  useFrameModes(load<i32>(state, STATE_TX_MODE), load<i32>(state, STATE_REFERENCE_MODE));
  let tileRow = 0;
  while (tileOffset(tileRow + 1, bands, rowsLog2) <= band) tileRow++;
  const tile = state + STATE_TILES + tileColumn * TILE_BYTES;
  let isLost = load<bool>(tile, TILE_IS_LOST);
  if (band > tileOffset(tileRow, bands, rowsLog2)) restoreDecoder(tile);
  else isLost = load<bool>(state, STATE_HEADER_IS_LOST) || !startTile(picture, (tileRow << columnsLog2) + tileColumn);
  const first = tileOffset(tileColumn, superblockColumns, columnsLog2);
  isLost = readTileBand(picture, band, first, tileOffset(tileColumn + 1, superblockColumns, columnsLog2), isLost);
  if (!isLost && band + 1 == tileOffset(tileRow + 1, bands, rowsLog2) && hasUnreadData()) fault(FAULT_TILE_LONG);
  saveDecoder(tile);
  store<bool>(tile, isLost, TILE_IS_LOST);
}

export function enterFrame(picture: usize): void {
  const carry = <usize> word(picture, PICTURE_CARRY);
  useGeometry(picture);
  useSetup(picture);
  useContext(carry, section(picture, SECTION_STATE) + STATE_COUNTS, word(setup, SETUP_ADAPTATION) != 0);
  useCells(carry + CARRY_CELLS);
  useMotionHistory(sourceCells(SETUP_MOTION_SOURCE), word(setup, SETUP_SIGN_BIAS));
  useCoefficientSection(section(picture, SECTION_COEFFICIENTS));
  Lists.table = section(picture, SECTION_SUPERBLOCKS);
  Lists.blocks = section(picture, SECTION_BLOCKS);
  Lists.transforms = section(picture, SECTION_TRANSFORMS);
}

export function parse(picture: usize, _frame: usize, band: i32): void {
  const state = section(picture, SECTION_STATE);
  enterFrame(picture);
  if (band == 0) startFrame(picture, state);
  const superblock = band * superblockColumns;
  seekBlocks(firstBlock(picture, superblock));
  seekTransforms(
    firstTransform(picture, superblock),
    load<i32>(state, STATE_COEFFICIENT_COUNT),
    load<i32>(state, STATE_RESIDUAL_COUNT),
  );
  for (let column = 0; column < 1 << word(setup, SETUP_TILE_COLUMNS_LOG2); column++) {
    readTileColumn(picture, band, column);
  }
  store<i32>(state, coefficientCount, STATE_COEFFICIENT_COUNT);
  store<i32>(state, residualCount, STATE_RESIDUAL_COUNT);
  if (band + 1 < word(picture, PICTURE_BANDS)) return;
  setSectionBytes(picture, SECTION_BLOCKS, <i32> (nextBlock - Lists.blocks));
  setSectionBytes(picture, SECTION_TRANSFORMS, <i32> (nextTransform - Lists.transforms));
  setSectionBytes(picture, SECTION_COEFFICIENTS, 4 * coefficientCount);
  adapt(picture);
}
