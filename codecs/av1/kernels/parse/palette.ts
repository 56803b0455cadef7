/** Palettes and their colour maps (sections 5.11.46, 5.11.49 and 5.11.50), which go straight to the extras. */

import { section } from "../../../common/kernels/picture.ts";
import {
  BLOCK_CHROMA_MODE,
  BLOCK_EXTRAS,
  BLOCK_HEIGHT,
  BLOCK_MODE,
  BLOCK_PALETTE_SIZES,
  BLOCK_WIDTH,
  DC_PRED,
  FLAG_HAS_CHROMA,
  PALETTE_BYTES,
  SECTION_EXTRAS,
} from "../../layout/control.ts";
import { bitDepth, fieldOf, shiftXOf, shiftYOf, unitColumns, unitRows } from "../geometry.ts";
import { clearBytes } from "../lanes.ts";
import { scratch, SCRATCH_PALETTE_CACHE } from "../scratch.ts";
import {
  CDF_PALETTE_COLOR,
  CDF_PALETTE_UV_MODE,
  CDF_PALETTE_UV_SIZE,
  CDF_PALETTE_Y_MODE,
  CDF_PALETTE_Y_SIZE,
} from "../tables/cdf_layout.ts";
import { takeExtras } from "./lists.ts";
import {
  above,
  block,
  blockX,
  blockY,
  flagOf,
  heightLog2,
  left,
  planeHeightLog2,
  planeWidthLog2,
  setField,
  widthLog2,
} from "./neighbours.ts";
import { readFlag, readFrom, readLiteral, readSymbol, readUniform } from "./symbols.ts";
import { cdfs, currentPicture } from "./tile.ts";

/** The address of a block's colours for a plane. */
export function paletteOf(record: usize, plane: i32): usize {
  const first = section(currentPicture, SECTION_EXTRAS) + 4 * load<i32>(record, BLOCK_EXTRAS);
  if (plane == 0) return first;
  const samples = 16 << (fieldOf(record, BLOCK_WIDTH) + fieldOf(record, BLOCK_HEIGHT));
  return first + (fieldOf(record, BLOCK_PALETTE_SIZES) ? PALETTE_BYTES + samples : 0) + (plane - 1) * PALETTE_BYTES;
}

/** @inline */
function colourAt(colours: usize, index: i32): i32 {
  return <i32> load<u16>(colours + 2 * index);
}

/** Adds a colour to `count` that are in rising order. */
function insertColour(colours: usize, count: i32, colour: i32): void {
  for (; count > 0 && colourAt(colours, count - 1) > colour; count--) {
    store<u16>(colours + 2 * count, colourAt(colours, count - 1));
  }
  store<u16>(colours + 2 * count, colour);
}

/** Reads which colours of the neighbours' palettes are taken over, and returns how many. */
function readCachedColours(colours: usize, plane: i32, size: i32): i32 {
  const cache = scratch + SCRATCH_PALETTE_CACHE;
  let cached = 0, taken = 0;
  for (let side = <i32> ((blockY & 15) == 0); side < 2; side++) {
    const record = side ? left : above;
    for (let i = 0; i < fieldOf(record, BLOCK_PALETTE_SIZES + plane); i++) {
      insertColour(cache, cached++, colourAt(paletteOf(record, plane), i));
    }
  }
  for (let i = 0; i < cached && taken < size; i++) {
    if (i > 0 && colourAt(cache, i) == colourAt(cache, i - 1)) continue;
    if (readLiteral(1)) store<u16>(colours + 2 * taken++, colourAt(cache, i));
  }
  return taken;
}

/** The colours of luma, which differ by at least 1, or of Cb. */
function readRisingColours(colours: usize, plane: i32, size: i32): void {
  let count = readCachedColours(colours, plane, size);
  if (count == size) return;
  const least = 1 - plane, largest = (1 << bitDepth) - 1;
  let colour = readLiteral(bitDepth);
  insertColour(colours, count++, colour);
  if (count == size) return;
  for (let bits = bitDepth - 3 + readLiteral(2); count < size; count++) {
    colour = min(largest, colour + readLiteral(bits) + least);
    insertColour(colours, count, colour);
    bits = min(bits, 32 - clz(max(0, largest - colour - least)));
  }
}

function readCrColours(colours: usize, size: i32): void {
  const bits = readLiteral(1) ? bitDepth - 4 + readLiteral(2) : 0;
  for (let i = 0, colour = 0; i < size; i++) {
    if (i == 0 || bits == 0) colour = readLiteral(bitDepth);
    else {
      const delta = readLiteral(bits);
      colour = (delta && readLiteral(1) ? colour - delta : colour + delta) & ((1 << bitDepth) - 1);
    }
    store<u16>(colours + 2 * i, colour);
  }
}

/** Reads the size of the luma or the chroma palette, and makes room for its colours and its map. */
function startPalette(plane: i32, sizeCdfs: usize): i32 {
  const size = 2 + readSymbol(sizeCdfs, widthLog2 + heightLog2 - 2, 7), colourBytes = PALETTE_BYTES << plane;
  setField(BLOCK_PALETTE_SIZES + plane, size);
  clearBytes(takeExtras(colourBytes + (16 << (planeWidthLog2(plane) + planeHeightLog2(plane)))), colourBytes);
  return size;
}

export function readPalettes(): void {
  const near = <i32> (fieldOf(above, BLOCK_PALETTE_SIZES) > 0) + <i32> (fieldOf(left, BLOCK_PALETTE_SIZES) > 0);
  const hasLuma = fieldOf(block, BLOCK_MODE) == DC_PRED &&
    readFlag(CDF_PALETTE_Y_MODE, 3 * (widthLog2 + heightLog2 - 2) + near) != 0;
  if (hasLuma) readRisingColours(paletteOf(block, 0), 0, startPalette(0, CDF_PALETTE_Y_SIZE));
  if (!flagOf(block, FLAG_HAS_CHROMA) || fieldOf(block, BLOCK_CHROMA_MODE) != DC_PRED) return;
  if (!readFlag(CDF_PALETTE_UV_MODE, <i32> hasLuma)) return;
  const size = startPalette(1, CDF_PALETTE_UV_SIZE);
  readRisingColours(paletteOf(block, 1), 1, size);
  readCrColours(paletteOf(block, 2), size);
}

/** Reads the index at `at`, which is coded as a rank: those of the neighbours first, by score, then the others. */
function readColourIndex(at: usize, width: i32, hasLeft: bool, hasAbove: bool, contexts: usize, size: i32): i32 {
  // The neighbours' different indices, in four bits each from the first in rank.
  let ranked = <i32> load<u8>(hasLeft ? at - 1 : at - width), count = 1, context = 0;
  if (hasLeft && hasAbove) {
    const side = ranked, up = <i32> load<u8>(at - width), corner = <i32> load<u8>(at - width - 1);
    if (side == up) {
      context = corner == side ? 4 : 3;
      count = corner == side ? 1 : 2;
      ranked |= corner << 4;
    } else if (corner == side || corner == up) {
      context = count = 2;
      ranked = corner | (side + up - corner) << 4;
    } else {
      context = 1;
      count = 3;
      ranked = min(side, up) | max(side, up) << 4 | corner << 8;
    }
  }
  const rank = readFrom(contexts + 16 * context, size);
  if (rank < count) return ranked >> 4 * rank & 7;
  let others = 255;
  for (let i = 0; i < count; i++) others &= ~(1 << (ranked >> 4 * i & 7));
  for (let i = count; i < rank; i++) others &= others - 1;
  return ctz(others);
}

function readColourMap(map: usize, plane: i32, size: i32): void {
  const width = 4 << planeWidthLog2(plane), height = 4 << planeHeightLog2(plane);
  const columns = min(width, 4 * ((unitColumns >> shiftXOf(plane)) - (blockX >> shiftXOf(plane))));
  const rows = min(height, 4 * ((unitRows >> shiftYOf(plane)) - (blockY >> shiftYOf(plane))));
  const contexts = cdfs + CDF_PALETTE_COLOR + 16 * 5 * (7 * plane + size - 2);
  // What is outside the picture is never seen.
  if (columns < width || rows < height) clearBytes(map, width * height);
  store<u8>(map, readUniform(size));
  for (let diagonal = 1; diagonal < rows + columns - 1; diagonal++) {
    for (let x = min(diagonal, columns - 1); x >= max(0, diagonal - rows + 1); x--) {
      const at = map + (diagonal - x) * width + x;
      store<u8>(at, readColourIndex(at, width, x > 0, x < diagonal, contexts, size));
    }
  }
}

export function readColourMaps(): void {
  for (let plane = 0; plane < 2; plane++) {
    const size = fieldOf(block, BLOCK_PALETTE_SIZES + plane);
    if (size) readColourMap(paletteOf(block, 2 * plane) + PALETTE_BYTES, plane, size);
  }
}
