/** Walks the transform blocks of a block, an area at a time (sections 5.11.33 to 5.11.36). Places are in units. */

import { LENGTH_16, LENGTH_8 } from "../../../common/kernels/edges/map_layout.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  BLOCK_FLAGS,
  BLOCK_PALETTE_SIZES,
  CFL_PRED,
  FLAG_HAS_CHROMA,
  FLAG_INTER,
  FLAG_INTERINTRA,
  FLAG_SKIP,
  FRAME_DEBLOCKS,
  INTRA_BLENDS,
  INTRA_HAS_ABOVE,
  INTRA_HAS_ABOVE_RIGHT,
  INTRA_HAS_BELOW_LEFT,
  INTRA_HAS_LEFT,
  KIND_COUNT,
  NOT_INTRA,
  PALETTE_PRED,
} from "../../layout/control.ts";
import { SEGMENT_IS_LOSSLESS, SETUP_LEVELS } from "../../layout/setup.ts";
import {
  chromaShiftX,
  chromaShiftY,
  edgeLinesBytes,
  edgePlaneOffset,
  edgesOfArea,
  fieldOf,
  frameSection,
  shiftXOf,
  shiftYOf,
  superblockLog2,
  unitColumns,
  unitRows,
} from "../geometry.ts";
import { fillSpan, spanMask } from "../lanes.ts";
import { scratch, SCRATCH_LEAVES, SCRATCH_LUMA_TYPES } from "../scratch.ts";
import { deblockingLevels, paintEdges } from "./areas.ts";
import { clearCoded, readCoefficients } from "./coefficients.ts";
import { interintraMask, interintraMode } from "./inter_modes.ts";
import { predictionOf } from "./intra_modes.ts";
import { extraIndexOf, listTransform, shapeKind } from "./lists.ts";
import {
  block,
  blockX,
  blockY,
  decodedHeights,
  flagOf,
  heightLog2,
  planeHeightLog2,
  planeWidthLog2,
  segment,
  widthLog2,
} from "./neighbours.ts";
import { paletteOf } from "./palette.ts";
import { currentPicture, setting, tileLeft, tileTop } from "./tile.ts";
import { leavesEnd, lumaHeightLog2, lumaWidthLog2 } from "./transform_sizes.ts";

/** The next leaf of the block's transform tree. */
let nextLeaf: usize = 0;

/** Which neighbouring samples a rectangle of a plane may be predicted from, as bits of TRANSFORM_PREDICTION. @inline */
function availability(plane: i32, x: i32, y: i32, width: i32, height: i32): i32 {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), mask = (1 << superblockLog2) - 1;
  const heights = decodedHeights(plane) + (x & mask >> shiftX), row = y & mask >> shiftY;
  const flags = INTRA_HAS_LEFT * <i32> (x > tileLeft >> shiftX) | INTRA_HAS_ABOVE * <i32> (y > tileTop >> shiftY) |
    INTRA_HAS_ABOVE_RIGHT * <i32> (<i32> load<i8>(heights + (1 << width)) >= row) |
    INTRA_HAS_BELOW_LEFT * <i32> (<i32> load<i8>(heights - 1) > row + (1 << height));
  return flags << 16;
}

/** @inline */
function markDecoded(plane: i32, x: i32, y: i32, width: i32, height: i32): void {
  const mask = (1 << superblockLog2) - 1;
  fillSpan(
    decodedHeights(plane),
    x & mask >> shiftXOf(plane),
    1 << width,
    (y & mask >> shiftYOf(plane)) + (1 << height),
  );
}

/** The columns and rows of a CfL block that have luma: MaxLumaW and MaxLumaH, from its corner and in its samples. */
function lumaExtent(x: i32, y: i32): i32 {
  const right = min(blockX + (1 << widthLog2), (unitColumns + (1 << lumaWidthLog2) - 1) & -1 << lumaWidthLog2);
  const bottom = min(blockY + (1 << heightLog2), (unitRows + (1 << lumaHeightLog2) - 1) & -1 << lumaHeightLog2);
  return ((4 * right >> chromaShiftX) - 4 * x) | ((4 * bottom >> chromaShiftY) - 4 * y) << 8;
}

/** Reads a rectangle of a plane that is cut into equal transform blocks, and lists those. */
function readTransformGrid(plane: i32, left: i32, top: i32, columns: i32, rows: i32, width: i32, height: i32): void {
  const right = min(left + columns, unitColumns >> shiftXOf(plane)),
    bottom = min(top + rows, unitRows >> shiftYOf(plane));
  const isCoded = !flagOf(block, FLAG_SKIP), shape = shapeKind(plane, width, height);
  const predicts = !flagOf(block, FLAG_INTER) && !fieldOf(block, BLOCK_PALETTE_SIZES + <i32> (plane > 0));
  for (let y = top; y < bottom; y += 1 << height) {
    for (let x = left; x < right; x += 1 << width) {
      const kind = isCoded ? shape | readCoefficients(plane, x, y, width, height) : shape;
      if (predicts) {
        const prediction = predictionOf(plane) | availability(plane, x, y, width, height);
        listTransform(x, y, kind, prediction, <u8> prediction == CFL_PRED ? lumaExtent(x, y) : 0);
        markDecoded(plane, x, y, width, height);
      } else if (kind >>> KIND_COUNT) listTransform(x, y, kind, NOT_INTRA, 0);
    }
  }
}

/** Lists the predictions that cover a whole plane of the block: palettes, and the intra half of interintra. */
function listWholePredictions(): void {
  for (let plane = 0; plane <= 2 * flagOf(block, FLAG_HAS_CHROMA); plane++) {
    const x = blockX >> shiftXOf(plane), y = blockY >> shiftYOf(plane);
    const width = planeWidthLog2(plane), height = planeHeightLog2(plane), kind = shapeKind(plane, width, height);
    if (flagOf(block, FLAG_INTERINTRA)) {
      const prediction = interintraMode | INTRA_BLENDS << 16 | availability(plane, x, y, width, height);
      listTransform(x, y, kind, prediction, interintraMask);
    } else if (fieldOf(block, BLOCK_PALETTE_SIZES + <i32> (plane > 0))) {
      listTransform(x, y, kind, PALETTE_PRED, extraIndexOf(paletteOf(block, plane)));
    }
  }
}

/**
 * Marks the deblocking edges of a rectangle of a plane.
 *
 * @param levels For vertical edges in the low byte, and for horizontal ones in the next.
 * @inline
 */
function paintRectangle(
  edges: usize,
  plane: i32,
  x: i32,
  y: i32,
  columns: i32,
  rows: i32,
  width: i32,
  height: i32,
  levels: u32,
): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), longest = plane ? LENGTH_8 : LENGTH_16;
  // A skipped inter block has no edges inside.
  const isWhole = (fieldOf(block, BLOCK_FLAGS) & (FLAG_INTER | FLAG_SKIP)) == (FLAG_INTER | FLAG_SKIP);
  const hasLeft = !isWhole || x == blockX >> shiftX, hasTop = !isWhole || y == blockY >> shiftY;
  const stepX = select(16, 1 << width, isWhole), stepY = select(16, 1 << height, isWhole);
  x &= 15 >> shiftX;
  y &= 15 >> shiftY;
  paintEdges(edges, x, columns, stepX, spanMask(y, rows), levels & 255, min(longest, width + 1), hasLeft);
  edges += edgeLinesBytes(shiftX);
  paintEdges(edges, y, rows, stepY, spanMask(x, columns), levels >> 8 & 255, min(longest, height + 1), hasTop);
}

/** @param edges The area's edge lines, or 0. @inline */
function readLuma(x: i32, y: i32, edges: usize, levels: u32): void {
  const width = min(widthLog2, 4), height = min(heightLog2, 4), columns = 1 << width, rows = 1 << height;
  store<u32>(scratch, 0, SCRATCH_LUMA_TYPES);
  if (leavesEnd) {
    for (; nextLeaf < leavesEnd; nextLeaf += 4) {
      const leafX = blockX + fieldOf(nextLeaf, 0), leafY = blockY + fieldOf(nextLeaf, 1);
      const across = fieldOf(nextLeaf, 2), down = fieldOf(nextLeaf, 3);
      if (((leafX ^ x) | (leafY ^ y)) >> 4) break;
      const kind = readCoefficients(0, leafX, leafY, across, down);
      if (kind) listTransform(leafX, leafY, kind | shapeKind(0, across, down), NOT_INTRA, 0);
      if (edges) paintRectangle(edges, 0, leafX, leafY, 1 << across, 1 << down, across, down, levels);
    }
  } else {
    if (flagOf(block, FLAG_SKIP)) clearCoded(0, x, y, columns, rows);
    if (hasTransforms()) readTransformGrid(0, x, y, columns, rows, lumaWidthLog2, lumaHeightLog2);
    if (edges) paintRectangle(edges, 0, x, y, columns, rows, lumaWidthLog2, lumaHeightLog2, levels);
  }
  markDecoded(0, x, y, width, height);
}

/** @inline */
function hasTransforms(): bool {
  return (fieldOf(block, BLOCK_FLAGS) & (FLAG_INTER | FLAG_SKIP)) != (FLAG_INTER | FLAG_SKIP);
}

/** @inline */
function readChroma(x: i32, y: i32, edges: usize, levels: u32): void {
  const width = max(0, min(widthLog2, 4) - chromaShiftX), height = max(0, min(heightLog2, 4) - chromaShiftY);
  const largest = select(0, 3, word(segment, SEGMENT_IS_LOSSLESS)), columns = 1 << width, rows = 1 << height;
  const across = min(width, largest), down = min(height, largest);
  // Both planes go over the same ground.
  const heights = decodedHeights(1) + (x & ((1 << superblockLog2) - 1) >> chromaShiftX & ~15),
    before = v128.load(heights);
  for (let plane = 1; plane < 3; plane++) {
    if (flagOf(block, FLAG_SKIP)) clearCoded(plane, x, y, columns, rows);
    if (hasTransforms()) {
      v128.store(heights, before);
      readTransformGrid(plane, x, y, columns, rows, across, down);
    }
    if (edges && setting(SETUP_LEVELS + 1 + plane)) {
      const level = levels >> 8 * (1 + plane) & 255;
      paintRectangle(edges + edgePlaneOffset(plane), 1, x, y, columns, rows, across, down, level * 257);
    }
  }
  markDecoded(1, x, y, width, height);
}

export function readResidual(): void {
  if (flagOf(block, FLAG_INTERINTRA) | <i32> load<u16>(block, BLOCK_PALETTE_SIZES)) listWholePredictions();
  const levels = deblockingLevels();
  nextLeaf = scratch + SCRATCH_LEAVES;
  for (let y = blockY; y < blockY + (1 << heightLog2); y += 16) {
    for (let x = blockX; x < blockX + (1 << widthLog2); x += 16) {
      const edges = word(frameSection, FRAME_DEBLOCKS) ? edgesOfArea(currentPicture, x >> 4, y >> 4) : 0;
      readLuma(x, y, edges, levels);
      if (flagOf(block, FLAG_HAS_CHROMA)) readChroma(x >> chromaShiftX, y >> chromaShiftY, edges, levels);
    }
  }
}
